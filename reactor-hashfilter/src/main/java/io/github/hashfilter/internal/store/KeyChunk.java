package io.github.hashfilter.internal.store;

import java.util.List;

/**
 * Encoded keys on their way to a store. {@link #warm} overlaps their cache misses, so that deciding them one by one
 * afterwards meets none. Warming changes nothing, and what it saw serves only as a hint. For one thread at a time.
 */
public final class KeyChunk {
    /** More than this would push the chunk's first keys out of the cache. */
    private static final int MAX_BYTES = 1 << 17;

    private static final Table[] NO_TABLES = {};
    private static final long[][] NO_SEGMENTS = {};
    private static final byte[][] NO_PAGES = {};

    private final Store store;
    private final int trailerBytes;
    /** Only the plain store acts on what warming saw. Others look again, and find it in the cache. */
    private final boolean usesHints;

    private final KeyBuffer buffer = new KeyBuffer(0);
    private int[] bounds = {0};
    private long[] hashes = {};
    private int size;

    // What warming saw for each key: its table, where its probe stopped, and what was there.
    private Table[] tables = NO_TABLES;
    private long[][] segments = NO_SEGMENTS;
    private int[] stops = {};
    private long[] slots = {};

    /** The keys that the next pass is for. */
    private int[] picked = {};
    // The record of each picked key.
    private byte[][] pages = NO_PAGES;
    private int[] offsets = {};
    /** The far end of what the next pass is to touch. */
    private int[] reach = {};

    @SuppressWarnings("UnusedVariable") // Keeps the JIT compiler from dropping the warming reads.
    private long touched;

    public KeyChunk(Store store) {
        this.trailerBytes = store.trailerBytes();
        this.usesHints = store instanceof KeyStore;
        this.store = store;
    }

    /** Empties the chunk, and makes room for this many keys. */
    public void reset(int capacity) {
        if (capacity > stops.length) {
            bounds = new int[capacity + 1];
            hashes = new long[capacity];
            stops = new int[capacity];
            slots = new long[capacity];
            offsets = new int[capacity];
            reach = new int[capacity];
            picked = new int[capacity];
        }
        // These would keep alive all that the store has since outgrown or cleared.
        tables = NO_TABLES;
        segments = NO_SEGMENTS;
        pages = NO_PAGES;
        size = 0;
        buffer.truncate(0);
    }

    /** Where to write the next key, before {@link #endKey}. */
    public KeyBuffer buffer() {
        return buffer;
    }

    public void endKey() {
        bounds[++size] = buffer.end();
    }

    /**
     * Fills an empty chunk from these keys if they are ASCII strings, and otherwise leaves it empty. One check serves
     * them all, since reading a key back just after its copy stalls the processor.
     */
    public boolean tryFillWithAscii(List<?> keys, int from, int to) {
        boolean latin1 = true;
        for (int i = from; i < to && latin1 && !isFull(); i++) {
            latin1 = keys.get(i) instanceof String key && buffer.putIfLatin1(key);
            endKey();
        }
        if (latin1 && buffer.isAscii()) {
            return true;
        }
        reset(0);
        return false;
    }

    public int size() {
        return size;
    }

    public boolean isFull() {
        return buffer.end() > MAX_BYTES;
    }

    /**
     * A processor overlaps only the misses that fit in its window of a few hundred instructions. So addresses are
     * worked out in one pass and read in the next, by a loop that does nothing else. The arrays of references are new
     * each time because storing into an old one costs G1 a fence.
     */
    public void warm(boolean forInserts) {
        tables = new Table[size];
        segments = new long[size][];
        pages = new byte[size][];
        hashAll();
        locateSlots();
        touched = touchSlots(segments, stops, reach);
        probeFurther(glanceAtAll());
        int hits = locateRecords();
        touched += touchRecords(pages, offsets, reach, hits);
        if (usesHints) {
            compareRecords(hits);
        }
        if (forInserts) {
            touched += touchPageEnds(shardsWithMisses());
        }
    }

    private void hashAll() {
        byte[] bytes = buffer.bytes();
        for (int i = 0; i < size; i++) {
            hashes[i] = store.hash(bytes, bounds[i], lengthOf(i));
        }
    }

    private void locateSlots() {
        for (int i = 0; i < segments.length; i++) {
            Table table = store.tableOf(hashes[i]);
            int tag = Table.tagOf(hashes[i]);
            tables[i] = table;
            segments[i] = table.segmentOf(tag);
            stops[i] = table.homeOf(tag);
            reach[i] = Math.min(stops[i] + Table.GLANCE - 1, table.segmentSlots - 1);
        }
    }

    private static long touchSlots(long[][] segments, int[] first, int[] last) {
        long sum = 0;
        for (int i = 0; i < segments.length; i++) {
            sum += segments[i][first[i]] + segments[i][last[i]];
        }
        return sum;
    }

    /**
     * Probes each key's first few slots, and returns how many keys must go further. They are listed in {@code picked}.
     */
    private int glanceAtAll() {
        int unsettled = 0;
        for (int i = 0; i < segments.length; i++) {
            int tag = Table.tagOf(hashes[i]);
            int stop = Table.glance(segments[i], stops[i], tag);
            long slot = Table.slotAt(segments[i], stop);
            stops[i] = stop;
            slots[i] = slot;
            picked[unsettled] = i;
            unsettled += Table.passBit(slot, tag);
        }
        return unsettled;
    }

    private void probeFurther(int count) {
        long sum = 0;
        for (int pick = 0; pick < count; pick++) {
            long[] segment = segments[picked[pick]];
            sum += segment[Math.min(stops[picked[pick]] + Table.GLANCE, segment.length - 1)];
        }
        touched += sum;
        for (int pick = 0; pick < count; pick++) {
            int i = picked[pick];
            stops[i] = Table.probe(segments[i], stops[i], Table.tagOf(hashes[i]));
            slots[i] = Table.slotAt(segments[i], stops[i]);
        }
    }

    /** Finds the record that each key with a matching tag will be compared with, and returns how many there are. */
    private int locateRecords() {
        int hits = 0;
        for (int i = 0; i < segments.length; i++) {
            picked[hits] = i;
            hits += Table.liveBit(slots[i]);
        }
        for (int hit = 0; hit < hits; hit++) {
            int i = picked[hit];
            pages[hit] = tables[i].pages.pageOf((int) slots[i]);
            offsets[hit] = KeyPages.offsetOf((int) slots[i]);
            reach[hit] = offsets[hit] + lengthOf(i) + trailerBytes;
        }
        return hits;
    }

    /** Leaves a live slot only with a key that it holds. A tombstone is no hint, so the others take the long way. */
    private void compareRecords(int hits) {
        byte[] bytes = buffer.bytes();
        for (int hit = 0; hit < hits; hit++) {
            int i = picked[hit];
            if (!KeyPages.holds(pages[hit], offsets[hit], bytes, bounds[i], lengthOf(i))) {
                slots[i] = Table.TOMBSTONE;
            }
        }
    }

    private static long touchRecords(byte[][] pages, int[] first, int[] last, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            byte[] page = pages[i];
            sum += last[i] < page.length ? page[first[i]] + page[last[i]] : 0;
        }
        return sum;
    }

    /** A bit for each shard where a key was not found. No branch depends on that: none could be predicted. */
    private int shardsWithMisses() {
        int shards = 0;
        for (int i = 0; i < size; i++) {
            shards |= (1 - Table.liveBit(slots[i])) << (int) hashes[i];
        }
        return shards;
    }

    private long touchPageEnds(int shards) {
        long sum = 0;
        for (int rest = shards; rest != 0; rest &= rest - 1) {
            sum += store.touchEnd(Integer.numberOfTrailingZeros(rest));
        }
        return sum;
    }

    public boolean contains(int index) {
        return isAtStop(index) || isIn(store, index);
    }

    public boolean insert(int index) {
        if (slots[index] == Table.EMPTY) {
            return tryInsertAtStop(index) || insertInto(store, index);
        }
        return !isAtStop(index) && insertInto(store, index);
    }

    /** As {@link #contains}, for a {@linkplain Store#sibling sibling} of the store. */
    public boolean isIn(Store target, int index) {
        return target.contains(hashes[index], buffer.bytes(), bounds[index], lengthOf(index));
    }

    /** As {@link #insert}, for a {@linkplain Store#sibling sibling} of the store. */
    public boolean insertInto(Store target, int index) {
        return target.insert(hashes[index], buffer.bytes(), bounds[index], lengthOf(index));
    }

    /** Whether the slot where warming stopped holds this key now. */
    private boolean isAtStop(int index) {
        return usesHints
                && Table.isLive(slots[index])
                && (!tables[index].closedToHints
                        || (store.tableOf(hashes[index]) == tables[index]
                                && Table.slotAt(segments[index], stops[index]) == slots[index]));
    }

    /** A store that has yet to split takes the long way, where it can. */
    private boolean tryInsertAtStop(int index) {
        long hash = hashes[index];
        return usesHints
                && store.outgrewCache()
                && ((Shard) tables[index].owner)
                        .tryInsertAt(
                                tables[index],
                                segments[index],
                                stops[index],
                                Table.tagOf(hash),
                                buffer.bytes(),
                                bounds[index],
                                lengthOf(index));
    }

    public long hashOf(int index) {
        return hashes[index];
    }

    public int offsetOf(int index) {
        return bounds[index];
    }

    public int lengthOf(int index) {
        return bounds[index + 1] - bounds[index];
    }
}
