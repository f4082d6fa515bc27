package io.github.hashfilter.samples.dedup;

import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;

/**
 * Reads every member of a gzip file (RFC 1952). {@code GZIPInputStream} takes a damaged header after the first member
 * for the end of the file, and on JDK 21 a pause in a pipe too, so it would lose rows without a word.
 */
final class GzipStream extends InputStream {
    private static final int MAGIC_AND_METHOD = 0x088B1F;
    private static final int HAS_HEADER_CRC = 2;
    private static final int HAS_EXTRA = 4;
    private static final int HAS_NAME = 8;
    private static final int HAS_COMMENT = 16;
    private static final int TIME_AND_SYSTEM_BYTES = 6;

    private final InputStream source;
    private final byte[] buffer = new byte[Decoder.BUFFER_SIZE];
    private final Inflater inflater = new Inflater(true);
    private final CRC32 checksum = new CRC32();
    private int position;
    private int limit;
    private boolean inMember;

    GzipStream(InputStream source) {
        this.source = source;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        while (length > 0) {
            if (!inMember && !startMember()) {
                return -1;
            }
            int count = inflate(target, offset, length);
            if (count > 0) {
                return count;
            }
            if (inflater.finished()) {
                endMember();
            } else {
                requireByte();
            }
        }
        return 0;
    }

    private int inflate(byte[] target, int offset, int length) throws ZipException {
        try {
            inflater.setInput(buffer, position, limit - position);
            int count = inflater.inflate(target, offset, length);
            position = limit - inflater.getRemaining();
            checksum.update(target, offset, count);
            return count;
        } catch (DataFormatException e) {
            throw damaged(String.valueOf(e.getMessage()));
        }
    }

    private boolean startMember() throws IOException {
        // Tape and block tools pad a file with zeros.
        while (hasByte() && buffer[position] == 0) {
            position++;
        }
        if (!hasByte()) {
            return false;
        }
        if (number(3) != MAGIC_AND_METHOD) {
            throw damaged("other bytes follow its end");
        }
        int flags = number(1);
        pass(TIME_AND_SYSTEM_BYTES);
        if ((flags & HAS_EXTRA) != 0) {
            pass(number(2));
        }
        for (int texts = Integer.bitCount(flags & (HAS_NAME | HAS_COMMENT)); texts > 0; ) {
            texts -= number(1) == 0 ? 1 : 0;
        }
        if ((flags & HAS_HEADER_CRC) != 0) {
            pass(2);
        }
        inflater.reset();
        checksum.reset();
        inMember = true;
        return true;
    }

    private void endMember() throws IOException {
        if (number(4) != (int) checksum.getValue() || number(4) != (int) inflater.getBytesWritten()) {
            throw damaged("its checksum is wrong, so the rows written from it may be too");
        }
        inMember = false;
    }

    /** Reads a little-endian number. */
    private int number(int bytes) throws IOException {
        int value = 0;
        for (int i = 0; i < bytes; i++) {
            requireByte();
            value |= (buffer[position++] & 0xFF) << (8 * i);
        }
        return value;
    }

    private void pass(int bytes) throws IOException {
        for (int i = 0; i < bytes; i++) {
            requireByte();
            position++;
        }
    }

    private void requireByte() throws IOException {
        if (!hasByte()) {
            throw damaged("it is cut short");
        }
    }

    private boolean hasByte() throws IOException {
        if (position == limit) {
            limit = Math.max(source.read(buffer), 0);
            position = 0;
        }
        return position < limit;
    }

    private static ZipException damaged(String how) {
        return new ZipException("the gzip data is damaged: " + how);
    }
}
