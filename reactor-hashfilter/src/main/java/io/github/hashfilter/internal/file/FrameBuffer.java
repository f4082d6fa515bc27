package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.codec.KeyLimit;
import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.KeyPages;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** Changes, encoded as a file's frames and not yet written. For one thread at a time. */
final class FrameBuffer implements Journal {
    /** Types 0 to 7 put a key, and are the mask of the stamps that follow it. */
    static final int REMOVE = 8;

    static final int CLEAR = 9;
    /** Version 1's, which is only read. */
    static final int PRESENT_WITHOUT_OFFSET = 10;

    static final int PRESENT = 11;

    static final int HEADER_BYTES = 2 * Integer.BYTES;
    static final int MAX_PAYLOAD_BYTES = KeyLimit.MAX_BYTES + 64;
    private static final int FIRST_FRAME_BYTES = 1 << 12;
    private static final int FRAME_BYTES = 1 << 16;

    private final int mask;
    private final List<Frame> full = new ArrayList<>();
    private byte[] frame = {};
    private int end;
    private long fullBytes;

    FrameBuffer(int mask) {
        this.mask = mask;
    }

    static int checksum(byte[] bytes, int from, int to) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, from, to - from);
        return (int) crc.getValue();
    }

    @Override
    public void put(EncodedKey key, Stamps stamps) {
        begin(mask, KeyPages.recordBytes(key.length) + Stamps.bytes(mask));
        int stampsAt = KeyPages.write(frame, end, key);
        stamps.write(mask, frame, stampsAt);
        end = stampsAt + Stamps.bytes(mask);
    }

    @Override
    public void remove(EncodedKey key) {
        begin(REMOVE, KeyPages.recordBytes(key.length));
        end = KeyPages.write(frame, end, key);
    }

    @Override
    public void clear() {
        begin(CLEAR, 0);
    }

    /** Adds the clock's present, since a key may be gone only because of how far that has come. */
    FrameBuffer withPresentOf(StoreClock clock) {
        if (mask != 0) {
            StoreClock.Reading reading = clock.reading();
            begin(PRESENT, 3 * Long.BYTES);
            ByteBuffer.wrap(frame, end, 3 * Long.BYTES)
                    .putLong(reading.time())
                    .putLong(clock.insertions())
                    .putLong(reading.offset());
            end += 3 * Long.BYTES;
        }
        return this;
    }

    private void begin(int type, int bodyBytes) {
        if (1 + bodyBytes > frame.length - end) {
            endFrame();
            frame = new byte[Math.max(HEADER_BYTES + 1 + bodyBytes, full.isEmpty() ? FIRST_FRAME_BYTES : FRAME_BYTES)];
            end = HEADER_BYTES;
        }
        frame[end++] = (byte) type;
    }

    private void endFrame() {
        if (end > 0) {
            full.add(new Frame(frame, end));
            fullBytes += frame.length;
        }
    }

    /** The heap that they hold. */
    long bytes() {
        return fullBytes + frame.length;
    }

    /** Once only. */
    void writeTo(RandomAccessFile file) throws IOException {
        endFrame();
        for (Frame next : full) {
            ByteBuffer.wrap(next.bytes)
                    .putInt(next.end - HEADER_BYTES)
                    .putInt(checksum(next.bytes, HEADER_BYTES, next.end));
            file.write(next.bytes, 0, next.end);
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Frame(byte[] bytes, int end) {}
}
