package io.github.hashfilter.internal.store;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The shards that hold one kind of a {@link PlainStore}'s keys: the inline ones, or the rest.
 *
 * <p>A small group has one shard, so that all but its keys stays in the nearest cache. It splits once, under that
 * shard's monitor; a writer that then gets the monitor finds the shard retired and starts again.
 */
class ShardGroup {
    private final KeyHasher hasher;
    private final boolean inline;
    private final long splitBytes;
    private final int shardCount;
    /** Each shard's current table. Readers start here, and so never touch a cache line that an insert writes. */
    private volatile Table[] tables;

    ShardGroup(KeyHasher hasher, boolean inline, long splitBytes, int shardCount) {
        this.hasher = hasher;
        this.inline = inline;
        this.splitBytes = splitBytes;
        this.shardCount = shardCount;
        this.tables = Shard.create(this, 1);
    }

    final Table emptyTable(Shard owner) {
        return inline ? new InlineTable(1, hasher, owner) : new RecordTable(1, new KeyPages(), owner);
    }

    /** Whether look-ups among this many keys of the table range over too much memory for one shard. */
    final boolean isLarge(Table table, long keys) {
        return 2L * Long.BYTES * table.slotWords * keys + (inline ? 0 : table.keyBytes(keys)) > splitBytes;
    }

    final boolean isSplit() {
        return tables.length > 1;
    }

    /** Overridden only by tests, which hand out a table that is out of date. */
    Table tableOf(long hash) {
        Table[] current = tables;
        return Table.publishedAt(current, (int) hash & (current.length - 1));
    }

    /** The array in which the shards publish their tables. */
    final Table[] published() {
        return tables;
    }

    final List<Shard> shards() {
        Table[] current = tables;
        return IntStream.range(0, current.length)
                .mapToObj(i -> Shard.of(Table.publishedAt(current, i)))
                .toList();
    }

    final boolean contains(EncodedKey key) {
        Table table = tableOf(key.hash);
        return table.find(table.segmentOf(key.hash), key) >= 0;
    }

    final boolean insert(EncodedKey key, Journal journal) {
        Table table = tableOf(key.hash);
        long[] segment = table.segmentOf(key.hash);
        int at = table.find(segment, key);
        return at < 0 && (Shard.of(table).tryInsertAt(table, segment, ~at, key, journal) || insertSlowly(key, journal));
    }

    private boolean insertSlowly(EncodedKey key, Journal journal) {
        while (true) {
            Shard shard = Shard.of(tableOf(key.hash));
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

    final boolean remove(EncodedKey key, Journal journal) {
        while (true) {
            Shard shard = Shard.of(tableOf(key.hash));
            synchronized (shard) {
                if (!shard.isRetired()) {
                    return shard.remove(key, journal);
                }
            }
        }
    }

    /** Sizes the tables for this many keys, or for those that they have if they are more. */
    final void reserve(long keys) {
        Shard first = Shard.of(tableOf(0));
        synchronized (first) {
            if (!isSplit() && keys * Store.BYTES_PER_SHORT_KEY > splitBytes) {
                split(first);
            }
        }
        List<Shard> shards = shards();
        shards.forEach(shard -> shard.reserve(Store.fullestShare(keys, shards.size())));
    }

    private void split(Shard only) {
        Table[] many = Shard.create(this, shardCount);
        for (Table table : many) {
            // The keys come in the order of their hashes, and would crowd one end of a table that was still small.
            Shard.of(table).resize(2 * only.size() / many.length);
        }
        only.forEachKey(key -> {
            hasher.hash(key);
            Shard.of(many[(int) key.hash & (many.length - 1)]).insert(key, Journal.NONE);
        });
        only.retire();
        tables = many;
    }
}
