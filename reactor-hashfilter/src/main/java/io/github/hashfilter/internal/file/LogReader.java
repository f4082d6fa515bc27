package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.codec.KeyLimit;
import io.github.hashfilter.internal.store.Stamps;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/** Reads a file's records. What follows the last seal is a torn tail; any fault before it is damage. */
final class LogReader {
    private static final int SCAN_BYTES = 1 << 16;

    /** Hears of the records in order. A frame's array is overwritten after {@link #endFrame}. */
    interface Listener {
        /** A record that puts or removes a key. Its stamps follow the key. */
        void key(int type, byte[] frame, int keyAt, int length);

        void present(long time, long insertions, long offset);

        default void clear() {}

        default void endFrame() {}
    }

    private final RandomAccessFile file;
    private final Path path;
    private final long seal;
    private final long start;
    /** Where the last flush ends. */
    final long end;

    private byte[] frame = {};

    /** The file must stand at the end of its header. */
    LogReader(RandomAccessFile file, Path path, Header header) throws IOException {
        this.file = file;
        this.path = path;
        this.seal = header.seal();
        this.start = file.getFilePointer();
        this.end = endOfLastSeal(start);
    }

    static IOException damaged(Path path, long position, String how) {
        return new IOException(path + " is damaged at byte " + position + ": " + how);
    }

    void read(Listener listener) throws IOException {
        long position = start;
        file.seek(position);
        byte[] word = new byte[Long.BYTES];
        while (position < end) {
            if (end - position < Long.BYTES) {
                throw damaged(path, position, "a frame is cut short");
            }
            file.readFully(word);
            long head = ByteBuffer.wrap(word).getLong();
            position += Long.BYTES + (head == seal ? 0 : readFrame(head, position, listener));
        }
    }

    private long endOfLastSeal(long first) throws IOException {
        ByteBuffer block = ByteBuffer.allocate(SCAN_BYTES);
        for (long to = file.length(); to - first >= Long.BYTES; to -= SCAN_BYTES - Long.BYTES) {
            long from = Math.max(first, to - SCAN_BYTES);
            file.seek(from);
            file.readFully(block.array(), 0, (int) (to - from));
            for (int at = (int) (to - from) - Long.BYTES; at >= 0; at--) {
                if (block.getLong(at) == seal) {
                    return from + at + Long.BYTES;
                }
            }
        }
        return first;
    }

    private int readFrame(long head, long position, Listener listener) throws IOException {
        int length = (int) (head >>> 32);
        if (length < 1
                || length > FrameBuffer.MAX_PAYLOAD_BYTES
                || length > end - position - FrameBuffer.HEADER_BYTES) {
            throw damaged(path, position, "a frame's length is wrong");
        }
        if (frame.length < length) {
            frame = new byte[length];
        }
        file.readFully(frame, 0, length);
        if (FrameBuffer.checksum(frame, 0, length) != (int) head) {
            throw damaged(path, position, "a frame's checksum is wrong");
        }
        try {
            for (ByteBuffer records = ByteBuffer.wrap(frame, 0, length); records.hasRemaining(); ) {
                readRecord(records, listener);
            }
        } catch (BufferUnderflowException | IllegalArgumentException malformed) {
            throw damaged(path, position, "a frame's records are malformed");
        }
        listener.endFrame();
        return length;
    }

    private void readRecord(ByteBuffer records, Listener listener) {
        int type = records.get();
        if (type == FrameBuffer.CLEAR) {
            listener.clear();
        } else if (type == FrameBuffer.PRESENT || type == FrameBuffer.PRESENT_WITHOUT_OFFSET) {
            listener.present(records.getLong(), records.getLong(), type == FrameBuffer.PRESENT ? records.getLong() : 0);
        } else if (type >= 0 && type <= FrameBuffer.REMOVE) {
            int length = readLength(records);
            int keyAt = records.position();
            records.position(keyAt + length + Stamps.bytes(type & Stamps.ALL));
            listener.key(type, frame, keyAt, length);
        } else {
            throw new IllegalArgumentException();
        }
    }

    private static int readLength(ByteBuffer records) {
        int length = 0;
        for (int shift = 0; shift < 21; shift += 7) {
            int part = records.get();
            length |= (part & 0x7f) << shift;
            if (part >= 0) {
                KeyLimit.check(length);
                return length;
            }
        }
        throw new IllegalArgumentException();
    }
}
