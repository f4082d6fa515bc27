package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.store.Stamps;

/** Finds how far a file's set had come: its time, and its count of insertions. */
final class SavedPresent implements LogReader.Listener {
    private final Stamps stamps = new Stamps();
    long time = Long.MIN_VALUE;
    long insertions;
    long offset;

    @Override
    public void key(int type, byte[] frame, int keyAt, int length) {
        // Stamps that this record lacks keep the values of an earlier one, which have been counted already.
        stamps.read(type, frame, keyAt + length);
        insertions = Math.max(insertions, stamps.number);
        if ((type & (Stamps.FIRST_SEEN | Stamps.LAST_SEEN)) != 0) {
            time = Math.max(time, (type & Stamps.LAST_SEEN) != 0 ? stamps.lastSeen : stamps.firstSeen);
        }
    }

    @Override
    public void present(long savedTime, long savedInsertions, long savedOffset) {
        time = Math.max(time, savedTime);
        insertions = Math.max(insertions, savedInsertions);
        offset = savedOffset;
    }
}
