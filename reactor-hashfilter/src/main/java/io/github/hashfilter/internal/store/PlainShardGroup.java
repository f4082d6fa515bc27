package io.github.hashfilter.internal.store;

import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.InlineTable;
import io.github.hashfilter.internal.table.KeyHasher;
import io.github.hashfilter.internal.table.KeyPages;
import io.github.hashfilter.internal.table.RecordTable;
import io.github.hashfilter.internal.table.Table;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Shards that keep each key until it is removed, either inline or as a record. Look-ups and repeats take no lock.
 *
 * <p>A small group has one shard, so that all but its keys stays in the nearest cache. It splits once, under that
 * shard's monitor; a writer that then gets the monitor finds the shard retired and starts again.
 */
class PlainShardGroup extends ShardGroup {
    private final boolean inline;
    private final long splitBytes;
    private final int shardCount;
    /** Each shard's current table. Readers start here, and so never touch a cache line that an insert writes. */
    private volatile Table[] tables;

    PlainShardGroup(KeyHasher hasher, boolean inline, long splitBytes, int shardCount) {
        super(hasher);
        this.inline = inline;
        this.splitBytes = splitBytes;
        this.shardCount = shardCount;
        this.tables = PlainShard.create(this, 1);
    }

    final Table emptyTable(PlainShard owner) {
        return inline ? new InlineTable(1, hasher, owner) : new RecordTable(1, new KeyPages(), owner);
    }

    /** Whether look-ups among this many keys of the table range over too much memory for one shard. */
    final boolean isLarge(Table table, long keys) {
        return 2L * Long.BYTES * table.slotWords * keys + (inline ? 0 : table.keyBytes(keys)) > splitBytes;
    }

    @Override
    protected final boolean outgrewCache() {
        return tables.length > 1;
    }

    /** Overridden only by tests, which hand out a table that is out of date. */
    Table tableOf(long hash) {
        Table[] current = tables;
        return Table.publishedAt(current, (int) hash & (current.length - 1));
    }

    @Override
    protected final Table[] tables() {
        return tables;
    }

    @Override
    protected final long touchEnd(int shard) {
        return ((RecordTable) tableOf(shard)).touchEnd();
    }

    @Override
    protected final long memoryBytes() {
        return shards().stream().mapToLong(PlainShard::memoryBytes).sum();
    }

    @Override
    protected final List<PlainShard> shards() {
        Table[] current = tables;
        return IntStream.range(0, current.length)
                .mapToObj(i -> PlainShard.of(Table.publishedAt(current, i)))
                .toList();
    }

    @Override
    protected final boolean contains(EncodedKey key) {
        Table table = tableOf(key.hash);
        return table.find(table.segmentOf(key.hash), key) >= 0;
    }

    @Override
    protected final boolean insert(EncodedKey key) {
        Table table = tableOf(key.hash);
        long[] segment = table.segmentOf(key.hash);
        int at = table.find(segment, key);
        return at < 0 && (PlainShard.of(table).tryInsertAt(table, segment, ~at, key, journal) || insertSlowly(key));
    }

    /** Goes on where the prefetch stopped, which is right for as long as its table is in use and has lost no key. */
    @Override
    protected final boolean insertFrom(Table probed, long[] segment, EncodedKey key) {
        int at = key.found ? key.probedIndex : probed.find(segment, key.probedIndex, key);
        if (at >= 0) {
            return probed.probesAreStale && insert(key);
        }
        return PlainShard.of(probed).tryInsertAt(probed, segment, ~at, key, journal) || insert(key);
    }

    @Override
    protected final boolean containsFrom(Table probed, long[] segment, EncodedKey key) {
        boolean found = key.found || probed.find(segment, key.probedIndex, key) >= 0;
        return probed.probesAreStale ? contains(key) : found;
    }

    private boolean insertSlowly(EncodedKey key) {
        while (true) {
            PlainShard shard = PlainShard.of(tableOf(key.hash));
            synchronized (shard) {
                if (!shard.isRetired()) {
                    if (!shard.shouldSplit()) {
                        return shard.insert(key, journal);
                    }
                    split(shard);
                }
            }
        }
    }

    @Override
    protected final boolean remove(EncodedKey key) {
        while (true) {
            PlainShard shard = PlainShard.of(tableOf(key.hash));
            synchronized (shard) {
                if (!shard.isRetired()) {
                    return shard.remove(key, journal);
                }
            }
        }
    }

    @Override
    protected final void reserve(long keys) {
        PlainShard first = PlainShard.of(tableOf(0));
        synchronized (first) {
            if (!outgrewCache() && keys * BYTES_PER_SHORT_KEY > splitBytes) {
                split(first);
            }
        }
        super.reserve(keys);
    }

    private void split(PlainShard only) {
        Table[] many = PlainShard.create(this, shardCount);
        for (Table table : many) {
            // The keys come in the order of their hashes, and would crowd one end of a table that was still small.
            PlainShard.of(table).resize(2 * only.size() / many.length);
        }
        only.forEachKey(key -> {
            hasher.hash(key);
            PlainShard.of(many[(int) key.hash & (many.length - 1)]).insert(key, Journal.NONE);
        });
        only.retire();
        tables = many;
    }
}
