package io.github.hashfilter.internal.store;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/**
 * The store that keeps each key until it is removed. Look-ups and repeats take no lock.
 *
 * <p>Keys that have its {@link InlineFormat} lie in one {@link ShardGroup}, and all others in a second.
 */
public final class PlainStore extends Store {
    private final ShardGroup records;
    /** The same as {@code records} if no key can be inline. */
    private final ShardGroup inline;

    /** Room that was made among the records, and moves if the first key shows that the store is for inline ones. */
    private volatile long movableReservation;

    public PlainStore(InlineFormat format) {
        this(new KeyHasher(format), CACHED_BYTES, SHARDS);
    }

    PlainStore(KeyHasher hasher, long splitBytes, int shardCount) {
        super(hasher);
        this.records = new ShardGroup(hasher, false, splitBytes, shardCount);
        this.inline =
                hasher.format == InlineFormat.NONE ? records : new ShardGroup(hasher, true, splitBytes, shardCount);
    }

    private ShardGroup groupOf(EncodedKey key) {
        return key.inline ? inline : records;
    }

    @Override
    public boolean contains(EncodedKey key) {
        return groupOf(key).contains(key);
    }

    @Override
    public boolean insert(EncodedKey key) {
        journal.beforeChange();
        if (key.inline && movableReservation != 0) {
            moveReservation();
        }
        return groupOf(key).insert(key, journal);
    }

    /** Goes on where the prefetch stopped, which is right for as long as its table is in use and has lost no key. */
    @Override
    boolean insertFrom(Table probed, long[] segment, EncodedKey key) {
        journal.beforeChange();
        int at = probed.find(segment, key.probedIndex, key);
        if (at >= 0) {
            return probed.probesAreStale && insert(key);
        }
        return Shard.of(probed).tryInsertAt(probed, segment, ~at, key, journal) || insert(key);
    }

    @Override
    boolean containsFrom(Table probed, long[] segment, EncodedKey key) {
        boolean found = probed.find(segment, key.probedIndex, key) >= 0;
        return probed.probesAreStale ? contains(key) : found;
    }

    @Override
    public boolean remove(EncodedKey key) {
        journal.beforeChange();
        return groupOf(key).remove(key, journal);
    }

    @Override
    public void clear() {
        journal.beforeChange();
        movableReservation = 0;
        boolean cleared = false;
        while (!cleared) {
            List<Shard> shards = shards();
            cleared = holdingAll(shards, () -> {
                if (shards.stream().anyMatch(Shard::isRetired)) {
                    return false;
                }
                journal.clear();
                shards.forEach(Shard::clear);
                return true;
            });
        }
    }

    @Override
    public void reserve(long keys) {
        boolean allInline = inline != records && hasher.format != InlineFormat.UUID_TEXT;
        (allInline ? inline : records).reserve(keys);
        movableReservation = allInline ? 0 : keys;
    }

    private synchronized void moveReservation() {
        if (movableReservation != 0 && size() == 0) {
            records.reserve(0);
            inline.reserve(movableReservation);
        }
        movableReservation = 0;
    }

    @Override
    public long size() {
        return sum(Shard::size);
    }

    @Override
    public long memoryBytes() {
        return sum(Shard::memoryBytes);
    }

    @Override
    public long recordBytes() {
        return sum(Shard::keyBytes) + size();
    }

    @Override
    public boolean outgrewCache() {
        return inline.isSplit() || records.isSplit();
    }

    @Override
    public List<Consumer<Journal>> parts() {
        return shards().stream()
                .<Consumer<Journal>>map(shard -> target -> shard.forEachKey(key -> target.put(key, Stamps.NONE)))
                .toList();
    }

    @Override
    public void restore(EncodedKey key, Stamps saved) {
        insert(key);
    }

    @Override
    Table[] inlineTables() {
        return inline.published();
    }

    @Override
    protected Table[] recordTables() {
        return records.published();
    }

    @Override
    protected long touchEnd(int shard) {
        return ((RecordTable) records.tableOf(shard)).touchEnd();
    }

    private long sum(ToLongFunction<Shard> measure) {
        return shards().stream().mapToLong(measure).sum();
    }

    private List<Shard> shards() {
        List<Shard> shards = new ArrayList<>(records.shards());
        if (inline != records) {
            shards.addAll(inline.shards());
        }
        return shards;
    }
}
