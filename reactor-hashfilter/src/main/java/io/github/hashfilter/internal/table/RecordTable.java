package io.github.hashfilter.internal.table;

import java.util.function.LongUnaryOperator;

/**
 * A table over keys of any length, which lie as records in {@link KeyPages}. A slot is a tag, the high half of the
 * key's hash, beside the record's reference.
 */
public final class RecordTable extends Table {
    private static final long TAG = -1L << 32;
    private static final int MIN_GARBAGE_BYTES = 1024;

    public final KeyPages pages;
    private final PageWriter writer;

    /** A table over pages that its owner writes. */
    public RecordTable(long minCapacity, KeyPages pages, Object owner) {
        this(minCapacity, new PageWriter(pages), owner);
    }

    private RecordTable(long minCapacity, PageWriter writer, Object owner) {
        super(minCapacity, 1, owner);
        this.pages = writer.pages;
        this.writer = writer;
    }

    /** The hash to probe with. Its tag is never zero, and so matches neither an empty slot nor a tombstone. */
    static long tagged(long hash) {
        return hash | 1L << 32;
    }

    public static boolean hasTag(long slot, long hash) {
        return (slot ^ hash) >>> 32 == 0;
    }

    public static long slotOf(long hash, int ref) {
        return (hash & TAG) | Integer.toUnsignedLong(ref);
    }

    @Override
    public int find(long[] segment, int start, EncodedKey key) {
        long hash = key.hash;
        for (int i = start; ; i = next(segment, i)) {
            long slot = slotAt(segment, i);
            if (slot == EMPTY) {
                return ~i;
            }
            if (hasTag(slot, hash) && pages.holds((int) slot, key)) {
                return i;
            }
        }
    }

    /** The first slot from {@code start} on that is not live or bears the tag. Reads no record. */
    public static int skipOtherTags(long[] segment, int start, long hash) {
        for (int i = start; ; i = i + 1 == segment.length ? 0 : i + 1) {
            long tag = slotAt(segment, i) >>> 32;
            // One branch for both endings, so that the predictor fails once and not twice.
            if ((tag ^ (hash >>> 32)) * tag == 0) {
                return i;
            }
        }
    }

    @Override
    public long store(long[] segment, int index, EncodedKey key) {
        return slotOf(key.hash, writer.append(key));
    }

    @Override
    public boolean mayReuse(long[] segment, int index, EncodedKey key) {
        return true;
    }

    @Override
    public void read(long[] segment, int index, long slot, EncodedKey key) {
        pages.read((int) slot, key);
    }

    @Override
    public boolean wastesSpaceWithout(EncodedKey key, long keysLeft) {
        writer.garbageBytes += KeyPages.recordBytes(key.length);
        return hasMuchGarbage();
    }

    /** Counting the slots in keeps a rebuild's cost in proportion to the removals that led to it. */
    private boolean hasMuchGarbage() {
        return writer.garbageBytes > MIN_GARBAGE_BYTES + writer.liveBytes() / 2 + capacity() / 2;
    }

    @Override
    public Table rebuilt(long capacity) {
        if (!hasMuchGarbage()) {
            RecordTable rebuilt = new RecordTable(capacity, writer, owner);
            copyTo(rebuilt, LongUnaryOperator.identity());
            return rebuilt;
        }
        RecordTable compacted = new RecordTable(capacity, new KeyPages(), owner);
        EncodedKey key = new EncodedKey();
        copyTo(compacted, slot -> slotOf(slot, compacted.writer.append(pages.read((int) slot, key))));
        return compacted;
    }

    @Override
    public double growth() {
        return 1.45;
    }

    @Override
    public long keyBytes(long keys) {
        return writer.liveBytes();
    }

    @Override
    public long memoryBytes() {
        return super.memoryBytes() + pages.memoryBytes();
    }

    public long touchEnd() {
        return writer.touchEnd();
    }
}
