package io.github.hashfilter.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.KeyHasher;
import io.github.hashfilter.internal.table.Table;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** What a thread meets that picked its table just before the group split. */
@ParameterizedClass(name = "inline: {0}")
@ValueSource(booleans = {false, true})
class PlainShardGroupTest {
    private static final int SPLIT_BYTES = 500;
    private static final long OLD = -1;
    private static final long NEW = -2;

    private final Queue<Table> stalePicks = new ArrayDeque<>();
    private final KeyHasher hasher;
    private final PlainShardGroup group;

    PlainShardGroupTest(boolean inline) {
        hasher = new KeyHasher(inline ? InlineFormat.EIGHT_BYTES : InlineFormat.NONE);
        group = new PlainShardGroup(hasher, inline, SPLIT_BYTES, 2) {
            @Override
            Table tableOf(long hash) {
                return stalePicks.isEmpty() ? super.tableOf(hash) : stalePicks.remove();
            }
        };
    }

    /** Returns the table of the shard that the split retired. */
    private Table split() {
        insert(OLD);
        Table only = group.tableOf(0);
        for (long key = 0; key < SPLIT_BYTES && !group.outgrewCache(); key++) {
            only = group.tableOf(0);
            insert(key);
        }
        assertThat(group.outgrewCache()).isTrue();
        return only;
    }

    private EncodedKey hashed(long number) {
        EncodedKey key = Keys.of(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
        hasher.hash(key);
        return key;
    }

    private boolean insert(long key) {
        return group.insert(hashed(key));
    }

    private boolean contains(long key) {
        return group.contains(hashed(key));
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
        assertThat(group.remove(hashed(OLD))).isTrue();
        assertThat(contains(OLD)).isFalse();
    }
}
