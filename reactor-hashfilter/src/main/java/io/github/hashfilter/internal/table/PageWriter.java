package io.github.hashfilter.internal.table;

/** Appends records to {@link KeyPages}. It is an object apart, so that an insert writes no line that readers need. */
final class PageWriter {
    private static final byte[] NO_PAGE = {};

    final KeyPages pages;
    /** The bytes of records whose keys were removed. */
    long garbageBytes;

    private byte[] page = NO_PAGE;
    private int pageRef;
    private int end;
    private long bytesInFullPages;

    PageWriter(KeyPages pages) {
        this.pages = pages;
    }

    long liveBytes() {
        return bytesInFullPages + end - garbageBytes;
    }

    /** Returns the record's reference. */
    int append(EncodedKey key) {
        int recordBytes = KeyPages.recordBytes(key.length);
        if (recordBytes > page.length - end) {
            addPage(recordBytes);
        }
        int start = end;
        end = KeyPages.write(page, start, key);
        return pageRef | start;
    }

    private void addPage(int recordBytes) {
        pageRef = pages.addPage(new byte[pages.nextPageBytes(recordBytes)]);
        page = pages.pageOf(pageRef);
        bytesInFullPages += end;
        end = 0;
    }

    int touchEnd() {
        return KeyPages.touchAhead(page, end);
    }
}
