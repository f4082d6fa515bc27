package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.codec.KeyLimit;
import io.github.hashfilter.internal.store.KeyChunk;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/**
 * Reads a file's changes back into a store. What follows the last seal is a torn tail; any fault before it is damage.
 */
final class LogReader {
    private static final int SCAN_BYTES = 1 << 16;
    private static final int CHUNK_KEYS = 256;

    private final RandomAccessFile file;
    private final Path path;
    private final long seal;
    private final Store store;
    private final StoreClock clock;
    private final Stamps stamps = new Stamps();
    private final KeyChunk chunk;
    /** For each key of the chunk: its record's type, and where its stamps lie in the frame. */
    private final int[] types = new int[CHUNK_KEYS];

    private final int[] stampsAt = new int[CHUNK_KEYS];
    private byte[] frame = {};
    /** Whether a key lacked a stamp that the store needs, so that the one it was given has yet to be saved. */
    boolean madeUpStamps;

    LogReader(RandomAccessFile file, Path path, Header header, Store store, StoreClock clock) {
        this.file = file;
        this.path = path;
        this.seal = header.seal();
        this.store = store;
        this.clock = clock;
        this.chunk = new KeyChunk(store);
    }

    static IOException damaged(Path path, long position, String how) {
        return new IOException(path + " is damaged at byte " + position + ": " + how);
    }

    /** Reads on from the end of the header, and returns where the last flush ends. */
    long run() throws IOException {
        long position = file.getFilePointer();
        long end = endOfLastSeal(position);
        file.seek(position);
        clock.tick();
        chunk.reset(CHUNK_KEYS);
        byte[] word = new byte[Long.BYTES];
        while (position < end) {
            if (end - position < Long.BYTES) {
                throw damaged(path, position, "a frame is cut short");
            }
            file.readFully(word);
            long head = ByteBuffer.wrap(word).getLong();
            position += Long.BYTES + (head == seal ? 0 : readFrame(head, position, end));
        }
        return end;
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

    private int readFrame(long head, long position, long end) throws IOException {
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
                readRecord(records);
            }
        } catch (BufferUnderflowException | IllegalArgumentException malformed) {
            throw damaged(path, position, "a frame's records are malformed");
        }
        applyChunk();
        return length;
    }

    private void readRecord(ByteBuffer records) {
        int type = records.get();
        if (type == FrameBuffer.CLEAR) {
            applyChunk();
            store.clear();
        } else if (type == FrameBuffer.PRESENT) {
            applyChunk();
            clock.reach(records.getLong(), records.getLong());
        } else if (type >= 0 && type <= FrameBuffer.REMOVE) {
            int length = readLength(records);
            int keyAt = records.position();
            records.position(keyAt + length + Stamps.bytes(type & Stamps.ALL));
            types[chunk.size()] = type;
            stampsAt[chunk.size()] = keyAt + length;
            chunk.buffer().putBytes(frame, keyAt, length);
            chunk.endKey();
            if (chunk.size() == CHUNK_KEYS) {
                applyChunk();
            }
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

    private void applyChunk() {
        chunk.prefetch(true);
        for (int i = 0; i < chunk.size(); i++) {
            if (types[i] == FrameBuffer.REMOVE) {
                store.remove(chunk.key(i));
            } else {
                readStamps(types[i], stampsAt[i]);
                store.restore(chunk.key(i), stamps);
            }
        }
        chunk.reset(CHUNK_KEYS);
    }

    /** A file that was written with other settings may lack some: the other time stands in, or else the present. */
    private void readStamps(int saved, int at) {
        stamps.number = Stamps.UNNUMBERED;
        stamps.read(saved, frame, at);
        if ((saved & Stamps.FIRST_SEEN) == 0) {
            stamps.firstSeen = (saved & Stamps.LAST_SEEN) != 0 ? stamps.lastSeen : clock.time();
        }
        if ((saved & Stamps.LAST_SEEN) == 0) {
            stamps.lastSeen = stamps.firstSeen;
        }
        madeUpStamps |= (clock.mask & ~saved) != 0;
        if (clock.mask != 0) {
            clock.reach(stamps.lastSeen, stamps.number);
        }
    }
}
