package io.github.hashfilter.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Queue;
import org.junit.jupiter.api.Test;

/** What a thread meets that picked its table just before the store split. */
class KeyStoreSplitTest {
    private static final int SPLIT_BYTES = 500;
    private static final byte[] OLD = {1};
    private static final byte[] NEW = {2};

    private final Queue<Table> stalePicks = new ArrayDeque<>();
    private final KeyStore store = new KeyStore(SPLIT_BYTES, 2) {
        @Override
        protected Table tableOf(long hash) {
            return stalePicks.isEmpty() ? super.tableOf(hash) : stalePicks.remove();
        }
    };

    /** Returns the table of the shard that the split retired. */
    private Table split() {
        insert(OLD);
        Table only = store.tableOf(0);
        insert(new byte[SPLIT_BYTES]);
        assertThat(store.outgrewCache()).isTrue();
        return only;
    }

    private long hashOf(byte[] key) {
        return store.hash(key, 0, key.length);
    }

    private boolean insert(byte[] key) {
        return store.insert(hashOf(key), key, 0, key.length);
    }

    private boolean contains(byte[] key) {
        return store.contains(hashOf(key), key, 0, key.length);
    }

    @Test
    void aLateInsertGoesToTheNewShards() {
        Table retired = split();
        // One pick is for the look-up, and one for the monitor.
        stalePicks.add(retired);
        stalePicks.add(retired);
        assertThat(insert(NEW)).isTrue();
        assertThat(contains(NEW)).isTrue();
    }

    @Test
    void aLateInsertFindsAKeyThatCameAfterTheSplit() {
        Table retired = split();
        insert(NEW);
        stalePicks.add(retired);
        assertThat(insert(NEW)).isFalse();
    }

    @Test
    void aLateRemovalGoesToTheNewShards() {
        stalePicks.add(split());
        assertThat(store.remove(hashOf(OLD), OLD, 0, OLD.length)).isTrue();
        assertThat(contains(OLD)).isFalse();
    }
}
