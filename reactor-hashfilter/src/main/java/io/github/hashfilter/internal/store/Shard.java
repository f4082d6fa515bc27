package io.github.hashfilter.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * A share of a set's keys, which grows and compacts by itself.
 *
 * <p>Writers hold the monitor. Readers probe whichever {@link Table} the shard last published in its store's array. A
 * table that has been replaced is never written again, so a reader still in it answers as of a moment within its call.
 */
final class Shard extends PageWriter {
    private static final VarHandle PUBLISHED = MethodHandles.arrayElementVarHandle(Table[].class);
    private static final int MIN_GARBAGE_BYTES = 1024;
    private static final int OWN_BYTES = 200;
    /** Doubling would cost each key a byte more. */
    private static final double GROWTH = 1.8;

    private final Table[] published;
    private final int index;
    /** The number of keys plus {@code room}, which most inserts leave as it is. */
    private long sizeWhenFull;

    private long garbageBytes;
    private boolean retired;

    private Shard(Table[] published, int index) {
        this.published = published;
        this.index = index;
    }

    /** Creates empty shards, and returns the array in which they publish their tables. */
    static Table[] create(int count) {
        Table[] published = new Table[count];
        for (int i = 0; i < count; i++) {
            new Shard(published, i).clear();
        }
        return published;
    }

    static Table tableAt(Table[] published, int index) {
        return (Table) PUBLISHED.getVolatile(published, index);
    }

    /** The caller holds the monitor. */
    boolean insert(int tag, byte[] bytes, int from, int length) {
        if (table().contains(tag, bytes, from, length)) {
            return false;
        }
        if (room <= 0) {
            rebuild(capacityToGrow(), false);
        }
        if (table().add(tag, append(bytes, from, length))) {
            room--;
        } else {
            sizeWhenFull++;
        }
        return true;
    }

    /**
     * Inserts a key whose probe of {@code probed} ended at an empty slot. If that slot is empty still, and no tombstone
     * could have let the key in ahead of it, the key is absent and belongs there. Otherwise does nothing.
     */
    synchronized boolean tryInsertAt(
            Table probed, long[] segment, int at, int tag, byte[] bytes, int from, int length) {
        if (probed.closedToHints || room <= 0 || segment[at] != Table.EMPTY) {
            return false;
        }
        Table.put(segment, at, tag, append(bytes, from, length));
        room--;
        return true;
    }

    /** The caller holds the monitor. */
    boolean remove(int tag, byte[] bytes, int from, int length) {
        Table table = table();
        if (!table.remove(tag, bytes, from, length)) {
            return false;
        }
        sizeWhenFull--;
        garbageBytes += KeyPages.recordBytes(length);
        // Counting the slots in keeps a rebuild's cost in proportion to the removals that led to it.
        if (garbageBytes > MIN_GARBAGE_BYTES + liveBytes() / 2 + table.capacity() / 2) {
            rebuild(capacityToGrow(), true);
        }
        return true;
    }

    /** Freezes the shard, whose keys have moved. The caller holds the monitor. */
    void retire() {
        retired = true;
        table().closedToHints = true;
    }

    boolean isRetired() {
        return retired;
    }

    /** About how much memory look-ups range over. The caller holds the monitor. */
    long usedBytes() {
        return liveBytes() + 2 * Long.BYTES * (sizeWhenFull - room);
    }

    synchronized void clear() {
        if (retired) {
            // A reader may still be here, and must not miss a key that the new shards have yet to lose.
            return;
        }
        takeOver(new PageWriter());
        garbageBytes = 0;
        publish(new Table(1, pages(), this), 0);
    }

    synchronized void reserve(long keys) {
        if (keys > sizeWhenFull) {
            rebuild(Table.capacityToHold(keys), false);
        }
    }

    synchronized long size() {
        return sizeWhenFull - room;
    }

    synchronized long memoryBytes() {
        return OWN_BYTES + table().memoryBytes();
    }

    private Table table() {
        return published[index];
    }

    private long liveBytes() {
        return appendedBytes() - garbageBytes;
    }

    /**
     * Large tables take their sizes from a ladder, and each shard's ladder is offset from the next. So the shards grow
     * at different times, and the set's bytes per key stay level instead of jumping when they all do.
     */
    private long capacityToGrow() {
        if (size() <= Table.SPARSE_KEYS) {
            return Table.capacityToGrow(size());
        }
        double capacity = Table.SPARSE_KEYS * Math.pow(GROWTH, (double) index / published.length);
        while (capacity < Table.capacityToHold(size() + size() / 8)) {
            capacity *= GROWTH;
        }
        return (long) capacity;
    }

    private void rebuild(long capacity, boolean compact) {
        PageWriter writer = compact ? new PageWriter() : this;
        Table rebuilt = new Table(capacity, writer.pages(), this);
        KeyPages old = pages();
        table().copyTo(rebuilt, ref -> Integer.toUnsignedLong(compact ? old.copyTo(writer, ref) : ref));
        if (compact) {
            takeOver(writer);
            garbageBytes = 0;
        }
        publish(rebuilt, size());
    }

    private void publish(Table table, long size) {
        if (table() != null) {
            table().closedToHints = true;
        }
        sizeWhenFull = table.maxKeys();
        room = Math.toIntExact(sizeWhenFull - size);
        PUBLISHED.setVolatile(published, index, table);
    }
}
