package io.github.hashfilter.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ShardTest {
    private static final int TAG = 1;
    private static final byte[] KEY = {1};

    private final Table[] published = Shard.create(1);
    private final Shard shard = (Shard) table().owner;

    private Table table() {
        return Shard.tableAt(published, 0);
    }

    /** A look-up that began before the split must not miss a key that the new shards still have. */
    @Test
    void aClearThatComesAfterTheSplitLeavesTheRetiredShardAsItWas() {
        shard.insert(TAG, KEY, 0, KEY.length);
        shard.retire();
        shard.clear();
        assertThat(table().contains(TAG, KEY, 0, KEY.length)).isTrue();
    }
}
