package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.expiry.Horizon;
import io.github.hashfilter.internal.store.KeyChunk;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.store.Store;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/**
 * Reads a file's changes back into a store. What follows the last seal is a torn tail; any fault before it is damage.
 */
final class Replay {
    private static final int SCAN_BYTES = 1 << 16;
    private static final int CHUNK_KEYS = 256;

    private final RandomAccessFile file;
    private final Path path;
    private final long seal;
    private final Store store;
    private final Horizon horizon;
    private final Stamps stamps = new Stamps();
    private final KeyChunk chunk;
    /** For each key of the chunk: its record's type, and where its stamps lie in the frame. */
    private final int[] types = new int[CHUNK_KEYS];

    private final int[] stampsAt = new int[CHUNK_KEYS];
    private byte[] frame = {};
    /** Whether a key lacked a stamp that the store needs, so that the one it was given has yet to be saved. */
    boolean madeUpStamps;

    Replay(RandomAccessFile file, Path path, Header header, Store store, Horizon horizon) {
        this.file = file;
        this.path = path;
        this.seal = header.seal();
        this.store = store;
        this.horizon = horizon;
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
        horizon.tick();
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
        if (length < 1 || length > Frames.MAX_PAYLOAD_BYTES || length > end - position - Frames.HEADER_BYTES) {
            throw damaged(path, position, "a frame's length is wrong");
        }
        if (frame.length < length) {
            frame = new byte[length];
        }
        file.readFully(frame, 0, length);
        if (Frames.checksum(frame, 0, length) != (int) head) {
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
        if (type == Frames.CLEAR) {
            applyChunk();
            store.clear();
        } else if (type == Frames.PRESENT) {
            applyChunk();
            horizon.reach(records.getLong(), records.getLong());
        } else if (type >= 0 && type <= Frames.REMOVE) {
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
                Store.checkLength(length);
                return length;
            }
        }
        throw new IllegalArgumentException();
    }

    private void applyChunk() {
        chunk.prefetch(true);
        for (int i = 0; i < chunk.size(); i++) {
            if (types[i] == Frames.REMOVE) {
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
            stamps.firstSeen = (saved & Stamps.LAST_SEEN) != 0 ? stamps.lastSeen : horizon.time();
        }
        if ((saved & Stamps.LAST_SEEN) == 0) {
            stamps.lastSeen = stamps.firstSeen;
        }
        madeUpStamps |= (horizon.mask & ~saved) != 0;
        if (horizon.mask != 0) {
            horizon.reach(stamps.lastSeen, stamps.number);
        }
    }
}
