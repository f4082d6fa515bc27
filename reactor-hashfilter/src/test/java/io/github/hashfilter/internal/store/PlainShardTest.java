package io.github.hashfilter.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.KeyHasher;
import org.junit.jupiter.api.Test;

class PlainShardTest {
    private final KeyHasher hasher = new KeyHasher(InlineFormat.NONE);
    private final PlainShardGroup group = new PlainShardGroup(hasher, false, 1_000, 2);
    private final PlainShard shard = PlainShard.of(group.tableOf(0));

    /** A look-up that began before the split must not miss a key that the new shards still have. */
    @Test
    void aClearThatComesAfterTheSplitLeavesTheRetiredShardAsItWas() {
        EncodedKey key = Keys.of(new byte[] {1});
        hasher.hash(key);
        shard.insert(key, Journal.NONE);
        shard.retire();
        shard.clear();
        assertThat(group.contains(key)).isTrue();
    }
}
