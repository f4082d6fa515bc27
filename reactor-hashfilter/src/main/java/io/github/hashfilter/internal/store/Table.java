package io.github.hashfilter.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A linear-probing index of fixed capacity over a {@link KeyPages}.
 *
 * <p>A slot is empty, a tombstone, or a key's 32-bit tag beside its record's reference. The tag alone says where a key
 * belongs, so a larger table is filled without reading a key. Slots lie in equal segments, each probed as a ring of its
 * own, and each too small for G1 to give it whole regions and waste their ends.
 *
 * <p>Readers take no lock. A slot is written with release order after its record, and read with acquire order. A live
 * slot never moves and a used one never becomes empty, so a probe finds every key that is present throughout.
 */
public final class Table {
    public static final long EMPTY = 0;
    public static final long TOMBSTONE = 1;
    /** A cache line's worth of slots. */
    static final int GLANCE = 8;

    private static final int MAX_SEGMENT_SLOTS = 1 << 15;
    private static final int MIN_SLOTS = 8;
    /** Up to this size a table is kept sparse, because short probes matter more than its few bytes. */
    static final int SPARSE_KEYS = 1 << 12;

    private static final int COPY_BATCH = 256;
    private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);

    /** The shard that writes it. */
    final Object owner;

    public final KeyPages pages;
    public final long[][] segments;
    final int segmentSlots;
    /** Set before the table gets a tombstone or is replaced. Until then, a key that was seen in it is in the set. */
    volatile boolean closedToHints;

    public Table(long minCapacity, KeyPages pages, Object owner) {
        int segmentCount = (int) ((minCapacity + MAX_SEGMENT_SLOTS - 1) / MAX_SEGMENT_SLOTS);
        this.segmentSlots = (int) ((minCapacity + segmentCount - 1) / segmentCount);
        this.segments = new long[segmentCount][];
        for (int i = 0; i < segmentCount; i++) {
            segments[i] = new long[segmentSlots];
        }
        this.pages = pages;
        this.owner = owner;
    }

    /** Never zero, so that it matches neither an empty slot nor a tombstone. */
    public static int tagOf(long hash) {
        return (int) (hash >>> 32) | 1;
    }

    public static boolean isLive(long slot) {
        return slot >>> 32 != 0;
    }

    /** 1 for a live slot, whose tag is odd; else 0. */
    static int liveBit(long slot) {
        return (int) (slot >>> 32) & 1;
    }

    static long slotAt(long[] segment, int index) {
        return (long) SLOT.getAcquire(segment, index);
    }

    /** Leaves a large table half full, to fill to 75%. */
    public static long capacityToGrow(long keys) {
        return keys <= SPARSE_KEYS ? Math.max(MIN_SLOTS, keys * 4) : keys * 2;
    }

    public static long capacityToHold(long keys) {
        return MIN_SLOTS + (keys <= 2 * SPARSE_KEYS ? keys * 2 : keys * 4 / 3);
    }

    /** How many slots may be used. */
    public long maxKeys() {
        return capacity() <= 2 * SPARSE_KEYS ? capacity() / 2 : capacity() * 3 / 4;
    }

    public long capacity() {
        return (long) segments.length * segmentSlots;
    }

    boolean contains(int tag, byte[] bytes, int from, int length) {
        return find(tag, bytes, from, length) >= 0;
    }

    /** Returns the key's index in its segment, or -1. */
    private int find(int tag, byte[] bytes, int from, int length) {
        long[] segment = segmentOf(tag);
        for (int i = homeOf(tag); ; i = next(segment, i)) {
            long slot = slotAt(segment, i);
            if (slot == EMPTY) {
                return -1;
            }
            if ((int) (slot >>> 32) == tag && pages.holds((int) slot, bytes, from, length)) {
                return i;
            }
        }
    }

    /** The index of the first slot from {@code start} on that is empty or bears the tag. Reads no key. */
    static int probe(long[] segment, int start, int tag) {
        for (int i = start; ; i = next(segment, i)) {
            long slot = slotAt(segment, i);
            if (slot == EMPTY || (int) (slot >>> 32) == tag) {
                return i;
            }
        }
    }

    /**
     * As {@link #probe}, but it looks at only {@link #GLANCE} slots, with no branch on any, and also stops at a
     * tombstone. If none of them ends the probe it gives the last.
     */
    static int glance(long[] segment, int start, int tag) {
        if (start > segment.length - GLANCE) {
            return probe(segment, start, tag);
        }
        long wanted = Integer.toUnsignedLong(tag);
        long stops = 1;
        for (int i = 0; i < GLANCE - 1; i++) {
            long found = segment[start + GLANCE - 2 - i] >>> 32;
            // Shifts in a 1 if the tag is the wanted one or zero: only zero less one is negative.
            stops = stops + stops + (((found ^ wanted) - 1 | found - 1) >>> 63);
        }
        return start + Long.numberOfTrailingZeros(stops);
    }

    /** 1 if a probe for the tag must go on past this slot; else 0. */
    static int passBit(long slot, int tag) {
        return liveBit(slot) & (int) (-((slot >>> 32) ^ Integer.toUnsignedLong(tag)) >>> 63);
    }

    public static void put(long[] segment, int index, int tag, int ref) {
        SLOT.setRelease(segment, index, (long) tag << 32 | Integer.toUnsignedLong(ref));
    }

    /** Files a key that is absent, and returns whether that used up an empty slot rather than a tombstone. */
    public boolean add(int tag, int ref) {
        long[] segment = segmentOf(tag);
        int i = homeOf(tag);
        while (isLive(segment[i])) {
            i = next(segment, i);
        }
        boolean wasEmpty = segment[i] == EMPTY;
        put(segment, i, tag, ref);
        return wasEmpty;
    }

    boolean remove(int tag, byte[] bytes, int from, int length) {
        int index = find(tag, bytes, from, length);
        if (index >= 0) {
            closedToHints = true;
            SLOT.setVolatile(segmentOf(tag), index, TOMBSTONE);
        }
        return index >= 0;
    }

    /**
     * Files every live key in {@code target}, under the reference that {@code move} gives it, unless that is negative.
     */
    public void copyTo(Table target, IntToLongFunction move) {
        long[] live = new long[Math.min(segmentSlots, COPY_BATCH)];
        for (long[] segment : segments) {
            for (int from = 0; from < segmentSlots; from += live.length) {
                int count = gatherLive(segment, from, live);
                for (int i = 0; i < count; i++) {
                    long ref = move.applyAsLong((int) live[i]);
                    if (ref >= 0) {
                        target.add((int) (live[i] >>> 32), (int) ref);
                    }
                }
            }
        }
    }

    /** With no branch on a slot, since no predictor can guess it. */
    private static int gatherLive(long[] segment, int from, long[] live) {
        int count = 0;
        for (int i = from, end = Math.min(segment.length, from + live.length); i < end; i++) {
            live[count] = segment[i];
            count += liveBit(segment[i]);
        }
        return count;
    }

    Stream<byte[]> keys() {
        return Arrays.stream(segments)
                .flatMapToLong(segment -> IntStream.range(0, segment.length).mapToLong(i -> slotAt(segment, i)))
                .filter(Table::isLive)
                .mapToObj(slot -> pages.read((int) slot));
    }

    /** The heap that an index of this capacity takes, at most. */
    public static long bytesFor(long capacity) {
        return Long.BYTES * capacity + 32 * (capacity / MAX_SEGMENT_SLOTS + 1);
    }

    long memoryBytes() {
        return bytesFor(capacity()) + pages.memoryBytes();
    }

    // The tag is a fraction of the table: scaled by the number of segments, its whole part picks
    // the segment and the rest picks the slot. That keeps tags in order, so growth writes in sequence.
    public long[] segmentOf(int tag) {
        return segments[(int) ((Integer.toUnsignedLong(tag) * segments.length) >>> 32)];
    }

    public int homeOf(int tag) {
        return (int) ((Integer.toUnsignedLong(tag * segments.length) * segmentSlots) >>> 32);
    }

    public static int next(long[] segment, int index) {
        return index + 1 == segment.length ? 0 : index + 1;
    }
}
