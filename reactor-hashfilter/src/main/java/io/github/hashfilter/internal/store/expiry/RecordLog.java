package io.github.hashfilter.internal.store.expiry;

import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.KeyPages;

/**
 * One shard's records, oldest first. After its key, each has a status byte and its stamps. Records are appended at the
 * end and dropped from the head, which frees whole pages with no copying. The shard's monitor guards it.
 */
final class RecordLog {
    private static final byte[] NO_PAGE = {};
    /** Status 0 is the unwritten end of a page. */
    private static final byte CURRENT = 1;

    private static final byte SUPERSEDED = 2;

    private final int mask;
    final int trailerBytes;
    KeyPages pages = new KeyPages();
    /** The oldest record that has not been dropped, if there is one. Earlier references are stale. */
    int head;

    private byte[] lastPage = NO_PAGE;
    private int lastPageRef;
    private int end;

    /** Records from the head on, and those of them that are current. */
    long records;

    long currentRecords;
    long currentBytes;
    long supersededBytes;

    RecordLog(int mask) {
        this.mask = mask;
        this.trailerBytes = trailerBytes(mask);
    }

    static int trailerBytes(int mask) {
        return 1 + Stamps.bytes(mask);
    }

    int recordBytes(int keyLength) {
        return KeyPages.recordBytes(keyLength) + trailerBytes;
    }

    boolean fits(int recordBytes) {
        return recordBytes <= lastPage.length - end;
    }

    void addPage(int bytes) {
        byte[] page = new byte[bytes];
        int ref = pages.addPage(page);
        if (records == 0) {
            if (lastPage != NO_PAGE) {
                pages.free(lastPageRef);
            }
            head = ref;
        }
        lastPageRef = ref;
        lastPage = page;
        end = 0;
    }

    /** The record must {@link #fits fit}. */
    int append(EncodedKey key, Stamps stamps) {
        int start = end;
        int statusAt = KeyPages.write(lastPage, start, key);
        lastPage[statusAt] = CURRENT;
        stamps.write(mask, lastPage, statusAt + 1);
        end = statusAt + trailerBytes;
        records++;
        currentRecords++;
        currentBytes += end - start;
        int ref = lastPageRef | start;
        if (records == 1) {
            head = ref;
        }
        return ref;
    }

    boolean isStale(int ref) {
        return records == 0 || Integer.compareUnsigned(ref, head) < 0;
    }

    /** Returns whether this record has the key. */
    boolean holds(int ref, EncodedKey key) {
        return KeyPages.holds(pages.pageOf(ref), KeyPages.offsetOf(ref), key);
    }

    int keyLength(int ref) {
        return KeyPages.lengthAt(pages.pageOf(ref), KeyPages.offsetOf(ref));
    }

    /** Reads the record's stamps, unless it is superseded. Returns whether it did. */
    boolean readStamps(int ref, int keyLength, Stamps stamps) {
        byte[] page = pages.pageOf(ref);
        int statusAt = statusOffset(ref, keyLength);
        if (page[statusAt] != CURRENT) {
            return false;
        }
        stamps.read(mask, page, statusAt + 1);
        return true;
    }

    void writeStamps(int ref, int keyLength, Stamps stamps) {
        stamps.write(mask, pages.pageOf(ref), statusOffset(ref, keyLength) + 1);
    }

    void supersede(int ref, int keyLength) {
        pages.pageOf(ref)[statusOffset(ref, keyLength)] = SUPERSEDED;
        int bytes = recordBytes(keyLength);
        currentRecords--;
        currentBytes -= bytes;
        supersededBytes += bytes;
    }

    /** The record after this one, which must not be the last. */
    int after(int ref, int keyLength) {
        int bytes = recordBytes(keyLength);
        if (hasRecordAt(pages.pageOf(ref), KeyPages.offsetOf(ref) + bytes)) {
            return ref + bytes;
        }
        // A page stays empty if the key that it was added for died meanwhile, and the next was too long for it.
        int first = KeyPages.nextPage(ref);
        while (!hasRecordAt(pages.pageOf(first), 0)) {
            first = KeyPages.nextPage(first);
        }
        return first;
    }

    private boolean hasRecordAt(byte[] page, int offset) {
        return offset + recordBytes(0) <= page.length && (page[offset] != 0 || page[offset + 1] != 0);
    }

    void dropHead(int keyLength, boolean current) {
        int bytes = recordBytes(keyLength);
        if (current) {
            currentRecords--;
            currentBytes -= bytes;
        } else {
            supersededBytes -= bytes;
        }
        int next = --records > 0 ? after(head, keyLength) : lastPageRef;
        for (int left = head; KeyPages.pageNumber(left) != KeyPages.pageNumber(next); left = KeyPages.nextPage(left)) {
            pages.free(left);
        }
        head = next;
    }

    /** Renumbers the pages from the head's on, and returns by how much that lowers every reference. */
    int rebase() {
        int shift = head - KeyPages.offsetOf(head);
        pages = pages.from(head);
        head -= shift;
        lastPageRef -= shift;
        return shift;
    }

    /** Whether more page numbers lie behind the head than ahead, so that they should be reused. */
    boolean needsRebase() {
        return KeyPages.pageNumber(head) > 16 + KeyPages.pageNumber(lastPageRef - head);
    }

    int touchEnd() {
        return KeyPages.touchAhead(lastPage, end);
    }

    private static int statusOffset(int ref, int keyLength) {
        return KeyPages.offsetOf(ref) + KeyPages.recordBytes(keyLength);
    }
}
