package io.github.hashfilter.internal.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * One shard's key bytes: an append-only log of records, each a varint length and then the key.
 *
 * <p>A record is named by a 32-bit reference, its page's number and its offset there. A record never changes or moves,
 * so whoever has seen a reference may read it with no lock. Only the holder of the shard's lock appends.
 */
public final class KeyPages {
    /** An array's header and padding, and its place in the directory. */
    public static final int PAGE_OVERHEAD = 28;

    private static final byte[] FREED = {};
    private static final int LINE_BYTES = 64;
    private static final int OFFSET_BITS = 18;
    private static final int MAX_PAGE_BYTES = 1 << OFFSET_BITS;
    private static final int MAX_PAGES = 1 << (Integer.SIZE - OFFSET_BITS);
    private static final int MIN_PAGE_BYTES = 128;
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

    private volatile byte[][] pages = {};
    private int pageCount;
    private long allocatedBytes;

    public static int recordBytes(int keyLength) {
        return lengthBytes(keyLength) + keyLength;
    }

    private static int lengthBytes(int keyLength) {
        return keyLength < 1 << 7 ? 1 : keyLength < 1 << 14 ? 2 : 3;
    }

    /** Writes a record, and returns where it ends. */
    public static int write(byte[] page, int offset, EncodedKey key) {
        int at = offset;
        int length = key.length;
        int rest = length;
        for (; rest >= 0x80; rest >>>= 7) {
            page[at++] = (byte) (rest | 0x80);
        }
        page[at++] = (byte) rest;
        System.arraycopy(key.bytes, key.from, page, at, length);
        return at + length;
    }

    /**
     * How large the next page should be. Pages grow with the log, so the unused end of the last stays a small share.
     */
    public int nextPageBytes(int recordBytes) {
        long share = Math.max(Math.min(allocatedBytes / 4, 1 << 14), allocatedBytes / 48);
        int wanted = (int) Math.min(MAX_PAGE_BYTES, MIN_PAGE_BYTES + share);
        return Math.max(1, wanted / recordBytes) * recordBytes;
    }

    /** Returns the reference of the page's start. */
    public int addPage(byte[] page) {
        if (pageCount == MAX_PAGES) {
            throw new IllegalStateException("The set is full: a shard is limited to 2 to 4 GiB of keys");
        }
        byte[][] directory = pages;
        if (pageCount == directory.length) {
            directory = Arrays.copyOf(directory, Math.max(4, pageCount * 2));
        }
        directory[pageCount++] = page;
        pages = directory;
        allocatedBytes += page.length;
        return (pageCount - 1) << OFFSET_BITS;
    }

    boolean holds(int ref, EncodedKey key) {
        return holds(pageOf(ref), offsetOf(ref), key);
    }

    public static boolean holds(byte[] page, int offset, EncodedKey key) {
        byte[] bytes = key.bytes;
        int from = key.from;
        int length = key.length;
        if (lengthAt(page, offset) != length) {
            return false;
        }
        int at = offset + lengthBytes(length);
        if (length < Long.BYTES || length > 2 * Long.BYTES) {
            return Arrays.equals(page, at, at + length, bytes, from, from + length);
        }
        // Two words, perhaps overlapping, cover the key before a call to the JDK's comparison would get going.
        int last = length - Long.BYTES;
        return (long) WORD.get(page, at) == (long) WORD.get(bytes, from)
                && (long) WORD.get(page, at + last) == (long) WORD.get(bytes, from + last);
    }

    /** Points {@code key} at the record's key, and returns it. */
    public EncodedKey read(int ref, EncodedKey key) {
        byte[] page = pageOf(ref);
        int length = lengthAt(page, offsetOf(ref));
        return key.set(page, offsetOf(ref) + lengthBytes(length), length);
    }

    /** Lets go of a page. A reader that still has a reference into it finds it empty. */
    public void free(int ref) {
        allocatedBytes -= pageOf(ref).length;
        pages[ref >>> OFFSET_BITS] = FREED;
    }

    /** The same pages from this one on, numbered from zero. */
    public KeyPages from(int ref) {
        KeyPages rest = new KeyPages();
        for (int page = ref >>> OFFSET_BITS; page < pageCount; page++) {
            rest.addPage(pages[page]);
        }
        return rest;
    }

    /**
     * Draws the next few records' place into the cache. Needs no lock: whatever it is given, it stays within the page.
     */
    public static int touchAhead(byte[] page, int at) {
        return at + 2 * LINE_BYTES < page.length ? page[at] + page[at + LINE_BYTES] + page[at + 2 * LINE_BYTES] : 0;
    }

    public static int nextPage(int ref) {
        return (ref | (MAX_PAGE_BYTES - 1)) + 1;
    }

    public static int pageNumber(int ref) {
        return ref >>> OFFSET_BITS;
    }

    public long memoryBytes() {
        return allocatedBytes + (long) PAGE_OVERHEAD * pageCount;
    }

    public byte[] pageOf(int ref) {
        return pages[ref >>> OFFSET_BITS];
    }

    public static int offsetOf(int ref) {
        return ref & (MAX_PAGE_BYTES - 1);
    }

    public static int lengthAt(byte[] page, int at) {
        int first = page[at];
        if (first >= 0) {
            return first;
        }
        int second = page[at + 1];
        int low = (first & 0x7f) | (second & 0x7f) << 7;
        return second >= 0 ? low : low | page[at + 2] << 14;
    }
}
