package io.github.hashfilter.internal.redis;

import java.util.List;

/** Distinct keys of one shard; at least one. */
record ShardKeys(int shard, List<Entry> entries) {
    /** A key, and where it first stands in the caller's list. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Entry(byte[] key, int position) {}
}
