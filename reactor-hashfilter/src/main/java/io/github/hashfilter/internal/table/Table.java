package io.github.hashfilter.internal.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.LongUnaryOperator;

/**
 * A linear-probing hash table of fixed capacity, whose slots are one or two words.
 *
 * <p>A slot's first word is empty, a tombstone, or begins with the high half of its key's hash. That half alone says
 * where the key belongs, so a larger table is filled without reading a key. Slots lie in equal segments, each probed as
 * a ring of its own, and each too small for G1 to give it whole regions and waste their ends.
 *
 * <p>Readers take no lock. A first word is written with release order after the rest of its key, and read with acquire
 * order. A live slot never moves and a used one never becomes empty, so a probe finds every key that is present
 * throughout.
 */
public abstract class Table {
    public static final long EMPTY = 0;
    public static final long TOMBSTONE = 1;

    /** Up to this size a table is kept sparse, because short probes matter more than its few bytes. */
    public static final int SPARSE_KEYS = 1 << 12;

    private static final int MAX_SEGMENT_WORDS = 1 << 15;
    private static final int MIN_SLOTS = 8;
    private static final int COPY_BATCH = 256;
    private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);
    private static final VarHandle PUBLISHED = MethodHandles.arrayElementVarHandle(Table[].class);

    /** The shard that writes it. */
    public final Object owner;

    public final long[][] segments;
    public final int slotWords;
    private final int segmentSlots;
    /** Set before the table gets a tombstone or is replaced. Until then, whatever a probe passed is still there. */
    public volatile boolean probesAreStale;

    Table(long minCapacity, int slotWords, Object owner) {
        int segmentCount = (int) ((minCapacity * slotWords + MAX_SEGMENT_WORDS - 1) / MAX_SEGMENT_WORDS);
        this.segmentSlots = (int) ((minCapacity + segmentCount - 1) / segmentCount);
        this.segments = new long[segmentCount][];
        for (int i = 0; i < segmentCount; i++) {
            segments[i] = new long[segmentSlots * slotWords];
        }
        this.slotWords = slotWords;
        this.owner = owner;
    }

    /** Replaces a shard's table in the array where readers look for it. */
    public static void publish(Table[] published, int shard, Table table) {
        PUBLISHED.setVolatile(published, shard, table);
    }

    public static Table publishedAt(Table[] published, int shard) {
        return (Table) PUBLISHED.getVolatile(published, shard);
    }

    /** Probes from {@code start}, and returns the index of the key's slot, or else the complement of where it ended. */
    public abstract int find(long[] segment, int start, EncodedKey key);

    public final int find(long[] segment, EncodedKey key) {
        return find(segment, homeOf(key.hash), key);
    }

    /** Keeps all of an absent key but the first word of its slot, and returns that word. */
    public abstract long store(long[] segment, int index, EncodedKey key);

    /** Whether the key may take the place of this tombstone. */
    public abstract boolean mayReuse(long[] segment, int index, EncodedKey key);

    /** Points {@code key} at the bytes of this slot's key, whose first word is given. */
    public abstract void read(long[] segment, int index, long slot, EncodedKey key);

    /** Counts a removal, and returns whether a table of this many keys now wastes enough to be rebuilt. */
    public abstract boolean wastesSpaceWithout(EncodedKey key, long keysLeft);

    /** A table with the same keys and no tombstones. */
    public abstract Table rebuilt(long capacity);

    /** By how much a large table grows. The less, the fuller it is on average and the more often it is copied. */
    public abstract double growth();

    /** How many bytes this many of its keys take when encoded, with their lengths. */
    public abstract long keyBytes(long keys);

    public long memoryBytes() {
        return bytesFor(capacity() * slotWords);
    }

    /** The heap that this many words of slots take, at most. */
    public static long bytesFor(long words) {
        return Long.BYTES * words + 32 * (words / MAX_SEGMENT_WORDS + 1);
    }

    public static boolean isLive(long slot) {
        return slot >>> 1 != 0;
    }

    /** 1 for a live slot, else 0; for loops that must not branch on it, since no predictor can guess. */
    public static int liveBit(long slot) {
        return (int) (-(slot >>> 1) >>> 63);
    }

    public static long slotAt(long[] segment, int index) {
        return (long) WORD.getAcquire(segment, index);
    }

    public static void setSlot(long[] segment, int index, long slot) {
        WORD.setRelease(segment, index, slot);
    }

    /** Leaves a large table half full. */
    public static long capacityToGrow(long keys) {
        return keys <= SPARSE_KEYS ? Math.max(MIN_SLOTS, keys * 4) : keys * 2;
    }

    public static long capacityToHold(long keys) {
        return MIN_SLOTS + (keys <= SPARSE_KEYS ? keys * 2 : Math.max(2 * SPARSE_KEYS, keys * 5 / 4));
    }

    /** How many slots may be used. */
    public final long maxKeys() {
        return capacity() <= 2 * SPARSE_KEYS ? capacity() / 2 : capacity() * 4 / 5;
    }

    public final long capacity() {
        return (long) segments.length * segmentSlots;
    }

    // The hash is a fraction of the table: scaled by the number of segments, its whole part picks
    // the segment and the rest picks the slot. That keeps hashes in order, so growth writes in sequence.
    public final long[] segmentOf(long hash) {
        return segments[(int) (((hash >>> 32) * segments.length) >>> 32)];
    }

    public final int homeOf(long hash) {
        return (int) (((((hash >>> 32) * segments.length) & 0xffff_ffffL) * segmentSlots) >>> 32) * slotWords;
    }

    public final int next(long[] segment, int index) {
        int next = index + slotWords;
        return next == segment.length ? 0 : next;
    }

    /**
     * Files each live slot in an unshared table, with its first word as {@code move} gives it, unless that is empty.
     */
    public final void copyTo(Table target, LongUnaryOperator move) {
        int[] live = new int[Math.min(segmentSlots, COPY_BATCH)];
        for (long[] segment : segments) {
            for (int from = 0; from < segment.length; from += live.length * slotWords) {
                int count = gatherLive(segment, from, live);
                for (int i = 0; i < count; i++) {
                    long slot = move.applyAsLong(segment[live[i]]);
                    if (slot != EMPTY) {
                        target.add(slot, segment[live[i] + slotWords - 1]);
                    }
                }
            }
        }
    }

    private int gatherLive(long[] segment, int from, int[] live) {
        int count = 0;
        int end = Math.min(segment.length, from + live.length * slotWords);
        for (int i = from; i < end; i += slotWords) {
            live[count] = i;
            count += liveBit(segment[i]);
        }
        return count;
    }

    /** Files an absent key in an unshared table. A slot of one word ignores {@code lastWord}. */
    public final void add(long slot, long lastWord) {
        long[] segment = segmentOf(slot);
        int index = homeOf(slot);
        while (segment[index] != EMPTY) {
            index = next(segment, index);
        }
        segment[index + slotWords - 1] = lastWord;
        segment[index] = slot;
    }
}
