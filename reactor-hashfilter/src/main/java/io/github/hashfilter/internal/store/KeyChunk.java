package io.github.hashfilter.internal.store;

import io.github.hashfilter.internal.codec.KeyBuffer;
import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.KeyHasher;
import io.github.hashfilter.internal.table.KeyPages;
import io.github.hashfilter.internal.table.RecordTable;
import io.github.hashfilter.internal.table.Table;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;

/**
 * Encoded keys on their way to a store. {@link #prefetch} overlaps their cache misses, so that deciding them one by one
 * afterwards meets none. It changes nothing, and what it saw serves only as a hint. For one thread at a time.
 */
public final class KeyChunk {
    /** More than this would push the chunk's first keys out of the cache. */
    private static final int MAX_BYTES = 1 << 17;

    /** Most probes end within this distance of their home. */
    private static final int LOOK_AHEAD_WORDS = 7;

    private static final Table[] NO_TABLES = {};
    private static final long[][] NO_SEGMENTS = {};
    private static final byte[] NO_PAGE = {};

    private final Store store;
    private final KeyBuffer buffer = new KeyBuffer(0);
    private EncodedKey[] keys = {};
    private int size;
    private int lastEnd;

    // The tables that were probed, by shard, and each key's segment.
    private Table[] inlineTables = NO_TABLES;
    private Table[] recordTables = NO_TABLES;
    private long[][] segments = NO_SEGMENTS;

    // The two ends of each place that the next loop is to touch.
    private int[] first = {};
    private int[] last = {};
    /** The indexes of the keys whose tags were found. */
    private int[] hits = {};

    @SuppressWarnings("UnusedVariable") // Keeps the JIT compiler from dropping the reads.
    private long touched;

    public KeyChunk(Store store) {
        this.store = store;
    }

    /** Empties the chunk, and makes room for this many keys. */
    public void reset(int capacity) {
        if (capacity > keys.length) {
            keys = new EncodedKey[capacity];
            Arrays.setAll(keys, i -> new EncodedKey());
            first = new int[capacity];
            last = new int[capacity];
            hits = new int[capacity];
        }
        // These would keep alive all that the store has since outgrown or cleared.
        inlineTables = NO_TABLES;
        recordTables = NO_TABLES;
        segments = NO_SEGMENTS;
        size = 0;
        lastEnd = 0;
        buffer.truncate(0);
    }

    /** Where to write the next key, before {@link #endKey}. */
    public KeyBuffer buffer() {
        return buffer;
    }

    public void endKey() {
        EncodedKey key = keys[size++];
        key.from = lastEnd;
        key.length = buffer.end() - lastEnd;
        lastEnd = buffer.end();
    }

    /**
     * Fills an empty chunk from these keys if they are ASCII strings, and otherwise leaves it empty. One check serves
     * them all, since reading a key back just after its copy stalls the processor.
     */
    public boolean tryFillWithAscii(List<?> strings, int from, int to) {
        boolean latin1 = true;
        for (int i = from; i < to && latin1 && !isFull(); i++) {
            latin1 = strings.get(i) instanceof String key && buffer.putIfLatin1(key);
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
     * Hashes the keys, and draws what deciding them will read into the cache. A processor overlaps only the misses that
     * fit in its window of a few hundred instructions, so each kind of read has a short loop of its own.
     */
    public void prefetch(boolean forInserts) {
        inlineTables = snapshot(store.inline.tables());
        recordTables = snapshot(store.records.tables());
        // New each time, because storing into an old array costs G1 a fence.
        segments = new long[size][];
        boolean anyRecords = locateAll();
        touched = touchSlots(segments, first, last);
        if (anyRecords) {
            int hitCount = probeAll();
            byte[][] pages = locateRecords(hitCount);
            touched += touchRecords(pages, first, last);
            // A record with stamps may have died, which only its shard can tell.
            if (store.records.trailerBytes() == 0) {
                compareRecords(pages);
            }
            if (forInserts && size - hitCount >= recordTables.length) {
                for (int shard = 0; shard < recordTables.length; shard++) {
                    touched += store.records.touchEnd(shard);
                }
            }
        }
    }

    private static Table[] snapshot(Table[] published) {
        Table[] tables = published.clone();
        VarHandle.acquireFence();
        return tables;
    }

    /** Hashes each key and finds its home slot. Returns whether any key is not inline. */
    private boolean locateAll() {
        byte[] bytes = buffer.bytes();
        KeyHasher hasher = store.hasher;
        boolean allInline = true;
        for (int i = 0; i < segments.length; i++) {
            EncodedKey key = keys[i];
            hasher.hash(key.set(bytes, key.from, key.length));
            allInline &= key.inline;
            Table table = tableOf(key);
            long[] segment = table.segmentOf(key.hash);
            int home = table.homeOf(key.hash);
            segments[i] = segment;
            key.probedIndex = home;
            key.found = false;
            first[i] = home;
            last[i] = Math.min(home + LOOK_AHEAD_WORDS, segment.length - 1);
        }
        return !allInline;
    }

    private static long touchSlots(long[][] segments, int[] first, int[] last) {
        long sum = 0;
        for (int i = 0; i < segments.length; i++) {
            sum += segments[i][first[i]] + segments[i][last[i]];
        }
        return sum;
    }

    /** Moves each probe on to the first slot that is not live or bears its tag. Returns how many tags were found. */
    private int probeAll() {
        int count = 0;
        for (int i = 0; i < segments.length; i++) {
            EncodedKey key = keys[i];
            if (!key.inline) {
                key.probedIndex = RecordTable.skipOtherTags(segments[i], key.probedIndex, key.hash);
                hits[count] = i;
                count += Table.liveBit(segments[i][key.probedIndex]);
            }
        }
        return count;
    }

    private byte[][] locateRecords(int hitCount) {
        int trailerBytes = store.records.trailerBytes();
        byte[][] pages = new byte[hitCount][];
        for (int hit = 0; hit < pages.length; hit++) {
            EncodedKey key = keys[hits[hit]];
            long slot = Table.slotAt(segments[hits[hit]], key.probedIndex);
            pages[hit] = Table.isLive(slot) ? ((RecordTable) tableOf(key)).pages.pageOf((int) slot) : NO_PAGE;
            first[hit] = KeyPages.offsetOf((int) slot);
            last[hit] = first[hit] + key.length + trailerBytes;
        }
        return pages;
    }

    private static long touchRecords(byte[][] pages, int[] first, int[] last) {
        long sum = 0;
        for (int i = 0; i < pages.length; i++) {
            byte[] page = pages[i];
            sum += last[i] < page.length ? page[first[i]] + page[(first[i] + last[i]) >>> 1] + page[last[i]] : 0;
        }
        return sum;
    }

    /** Here the comparisons overlap. In a key's own turn, each would wait for a chain of reads. */
    private void compareRecords(byte[][] pages) {
        for (int hit = 0; hit < pages.length; hit++) {
            EncodedKey key = keys[hits[hit]];
            key.found = pages[hit] != NO_PAGE && KeyPages.holds(pages[hit], first[hit], key);
        }
    }

    private Table tableOf(EncodedKey key) {
        Table[] tables = key.inline ? inlineTables : recordTables;
        return tables[(int) key.hash & (tables.length - 1)];
    }

    /** The key at this index, hashed. */
    public EncodedKey key(int index) {
        return keys[index];
    }

    public boolean contains(int index) {
        EncodedKey key = keys[index];
        return store.groupOf(key).containsFrom(tableOf(key), segments[index], key);
    }

    public boolean insert(int index) {
        EncodedKey key = keys[index];
        return store.groupToInsertInto(key).insertFrom(tableOf(key), segments[index], key);
    }
}
