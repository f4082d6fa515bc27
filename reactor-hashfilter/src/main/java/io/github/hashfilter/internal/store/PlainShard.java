package io.github.hashfilter.internal.store;

import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.Table;
import java.util.function.Consumer;

/**
 * A share of a {@link Store}'s keys, which grows and compacts by itself.
 *
 * <p>Writers hold the monitor. Readers probe whichever {@link Table} the shard last published in its group's array. A
 * table that has been replaced is never written again, so a reader still in it answers as of a moment within its call.
 * The journal hears of a change before any reader can see it.
 */
final class PlainShard implements Shard {
    private static final int OWN_BYTES = 200;

    private final PlainShardGroup group;
    private final Table[] published;
    private final int index;
    /** How many more empty slots may be used before the table is rebuilt. */
    private long room;
    /** The number of keys plus {@code room}, which most inserts leave as it is. */
    private long sizeWhenFull;

    private long reservedKeys;
    private boolean retired;

    private PlainShard(PlainShardGroup group, Table[] published, int index) {
        this.group = group;
        this.published = published;
        this.index = index;
    }

    /** Creates empty shards, and returns the array in which they publish their tables. */
    static Table[] create(PlainShardGroup group, int count) {
        Table[] published = new Table[count];
        for (int i = 0; i < count; i++) {
            new PlainShard(group, published, i).clear();
        }
        return published;
    }

    static PlainShard of(Table table) {
        return (PlainShard) table.owner;
    }

    /**
     * Inserts a key whose probe of {@code probed} ended at an empty slot. If that slot is empty still, and no tombstone
     * could have let the key in ahead of it, the key is absent and belongs there. Otherwise does nothing.
     */
    synchronized boolean tryInsertAt(Table probed, long[] segment, int at, EncodedKey key, Journal journal) {
        if (probed.probesAreStale || room <= 0 || segment[at] != Table.EMPTY || shouldSplit()) {
            return false;
        }
        put(probed, segment, at, key, journal);
        room--;
        return true;
    }

    /** The caller holds the monitor. */
    boolean insert(EncodedKey key, Journal journal) {
        if (table().find(table().segmentOf(key.hash), key) >= 0) {
            return false;
        }
        if (room <= 0) {
            publish(table().rebuilt(capacityToGrow()), size());
        }
        Table table = table();
        long[] segment = table.segmentOf(key.hash);
        int at = table.homeOf(key.hash);
        while (segment[at] != Table.EMPTY && !(segment[at] == Table.TOMBSTONE && table.mayReuse(segment, at, key))) {
            at = table.next(segment, at);
        }
        boolean wasEmpty = segment[at] == Table.EMPTY;
        put(table, segment, at, key, journal);
        if (wasEmpty) {
            room--;
        } else {
            sizeWhenFull++;
        }
        return true;
    }

    private static void put(Table table, long[] segment, int at, EncodedKey key, Journal journal) {
        long slot = table.store(segment, at, key);
        journal.put(key, Stamps.NONE);
        Table.setSlot(segment, at, slot);
    }

    /** The caller holds the monitor. */
    boolean remove(EncodedKey key, Journal journal) {
        Table table = table();
        long[] segment = table.segmentOf(key.hash);
        int at = table.find(segment, key);
        if (at < 0) {
            return false;
        }
        journal.remove(key);
        table.probesAreStale = true;
        Table.setSlot(segment, at, Table.TOMBSTONE);
        sizeWhenFull--;
        if (table.wastesSpaceWithout(key, Math.max(size(), reservedKeys))) {
            publish(table.rebuilt(capacityToGrow()), size());
        }
        return true;
    }

    /** Whether this is a group's only shard, and has outgrown the cache. The caller holds the monitor. */
    boolean shouldSplit() {
        return published.length == 1 && group.isLarge(table(), sizeWhenFull - room);
    }

    /** Freezes the shard, whose keys have moved. The caller holds the monitor. */
    void retire() {
        retired = true;
        table().probesAreStale = true;
    }

    @Override
    public boolean isRetired() {
        return retired;
    }

    @Override
    public void clear() {
        // A reader may still be in a retired shard, and must not miss a key that the new shards have yet to lose.
        if (!retired) {
            publish(group.emptyTable(this), 0);
        }
    }

    @Override
    public void reserve(long keys) {
        if (!retired && (keys > sizeWhenFull || keys < reservedKeys)) {
            resize(keys);
            reservedKeys = keys;
        }
    }

    /** Sizes the table for this many keys, or for those that it has if they are more. */
    synchronized void resize(long keys) {
        publish(table().rebuilt(Table.capacityToHold(Math.max(keys, size()))), size());
    }

    @Override
    public void describeTo(Journal target) {
        forEachKey(key -> target.put(key, Stamps.NONE));
    }

    /** The caller holds the monitor. */
    void forEachKey(Consumer<EncodedKey> action) {
        Table table = table();
        EncodedKey key = new EncodedKey();
        for (long[] segment : table.segments) {
            for (int i = 0; i < segment.length; i += table.slotWords) {
                if (Table.isLive(segment[i])) {
                    table.read(segment, i, segment[i], key);
                    action.accept(key);
                }
            }
        }
    }

    @Override
    public long size() {
        return sizeWhenFull - room;
    }

    @Override
    public long recordBytes() {
        return table().keyBytes(size()) + size();
    }

    synchronized long memoryBytes() {
        return OWN_BYTES + table().memoryBytes();
    }

    private Table table() {
        return published[index];
    }

    /**
     * Large tables take their sizes from a ladder, and each shard's ladder is offset from the next. So the shards grow
     * at different times, and the set's bytes per key stay level instead of jumping when they all do.
     */
    private long capacityToGrow() {
        long keys = size();
        if (keys < reservedKeys / 2) {
            return Table.capacityToHold(reservedKeys);
        }
        if (keys <= Table.SPARSE_KEYS || published.length == 1) {
            return Math.max(Table.capacityToGrow(keys), 3 * keys);
        }
        double growth = table().growth();
        double capacity = Table.SPARSE_KEYS * Math.pow(growth, (double) index / published.length);
        while (capacity < Table.capacityToHold(keys + keys / 8)) {
            capacity *= growth;
        }
        return (long) capacity;
    }

    private void publish(Table table, long size) {
        if (table() != null) {
            table().probesAreStale = true;
        }
        sizeWhenFull = table.maxKeys();
        room = sizeWhenFull - size;
        Table.publish(published, index, table);
    }
}
