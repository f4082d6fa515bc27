package io.github.hashfilter.internal.redis;

import io.github.hashfilter.internal.redis.ShardKeys.Entry;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The distinct keys of a list, divided among script calls: as few as possible for a single server, and one or more for
 * each shard on a cluster. By shard and then by bytes, every key of a call comes before every key of the next.
 */
final class Partition {
    /** Keeps a script short, and within what Lua can pass to one command. */
    private static final int MAX_CALL_KEYS = 1_000;

    final List<List<ShardKeys>> calls = new ArrayList<>();
    /** For each position, where its key first stands. */
    final int[] firstPositions;

    private final boolean clustered;
    private int roomInLastCall;

    Partition(List<byte[]> keys, boolean clustered) {
        this.clustered = clustered;
        this.firstPositions = new int[keys.size()];
        List<List<Entry>> shards = new ArrayList<>(KeyLayout.SHARDS);
        for (int shard = 0; shard < KeyLayout.SHARDS; shard++) {
            shards.add(new ArrayList<>());
        }
        Map<ByteBuffer, Integer> seen = new HashMap<>(2 * keys.size());
        for (int position = 0; position < keys.size(); position++) {
            byte[] key = keys.get(position);
            Integer first = seen.putIfAbsent(ByteBuffer.wrap(key), position);
            firstPositions[position] = first == null ? position : first;
            if (first == null) {
                shards.get(KeyLayout.shardOf(key)).add(new Entry(key, position));
            }
        }
        for (int shard = 0; shard < KeyLayout.SHARDS; shard++) {
            List<Entry> entries = shards.get(shard);
            if (entries.size() > MAX_CALL_KEYS) {
                entries.sort(Comparator.comparing(Entry::key, Arrays::compare));
            }
            for (int from = 0; from < entries.size(); from += MAX_CALL_KEYS) {
                add(new ShardKeys(shard, entries.subList(from, Math.min(entries.size(), from + MAX_CALL_KEYS))));
            }
        }
    }

    private void add(ShardKeys keys) {
        if (clustered || keys.entries().size() > roomInLastCall) {
            calls.add(new ArrayList<>());
            roomInLastCall = MAX_CALL_KEYS;
        }
        calls.get(calls.size() - 1).add(keys);
        roomInLastCall -= keys.entries().size();
    }
}
