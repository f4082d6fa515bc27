package io.github.hashfilter.internal.file;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.hashfilter.internal.codec.Wtf8;
import io.github.hashfilter.internal.store.expiry.ExpiryPolicy;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Arrays;

/**
 * The start of a set's file.
 *
 * @param codec the name of the keys' codec
 * @param seal the eight bytes that end each flush; random, so that no key can pass for them, and negative, unlike a
 *     length
 * @param policy what the set forgot while it wrote the file. Version 1 has no place for it, and serves sets that forget
 *     nothing.
 */
record Header(String codec, long seal, ExpiryPolicy policy) {
    private static final byte[] MAGIC = "HASHFLTR".getBytes(US_ASCII);
    private static final int LATEST_VERSION = 2;
    private static final int POLICY_BYTES = 3 * Long.BYTES;
    private static final int MAX_NAME_BYTES = 0xffff;
    private static final int FIXED_BYTES = MAGIC.length + Integer.BYTES + Long.BYTES + Short.BYTES;
    private static final SecureRandom RANDOM = new SecureRandom();

    static Header create(String codec, ExpiryPolicy policy) {
        if (Wtf8.encode(codec).length > MAX_NAME_BYTES) {
            throw new IllegalArgumentException("A codec's name is limited to " + MAX_NAME_BYTES + " bytes in a file");
        }
        // Only the first byte has its high bit set, so a pair of seals holds no third at a shift.
        long random = RANDOM.nextLong();
        return new Header(codec, (random & 0x7f7f_7f7f_7f7f_7f7fL) | Long.MIN_VALUE, policy);
    }

    byte[] toBytes() {
        byte[] name = Wtf8.encode(codec);
        ByteBuffer bytes =
                ByteBuffer.allocate(FIXED_BYTES + name.length + (policy.forgets() ? POLICY_BYTES : 0) + Integer.BYTES);
        bytes.put(MAGIC)
                .putInt(policy.forgets() ? 2 : 1)
                .putLong(seal)
                .putShort((short) name.length)
                .put(name);
        if (policy.forgets()) {
            bytes.putLong(policy.maximumSize()).putLong(policy.afterFirstSeen()).putLong(policy.afterLastSeen());
        }
        return bytes.putInt(FrameBuffer.checksum(bytes.array(), 0, bytes.position()))
                .array();
    }

    /** Leaves the file just after the header. */
    static Header read(RandomAccessFile file, Path path, String expectedCodec) throws IOException {
        byte[] start =
                new byte[(int) Math.min(file.length(), FIXED_BYTES + MAX_NAME_BYTES + POLICY_BYTES + Integer.BYTES)];
        file.readFully(start);
        int compared = Math.min(start.length, MAGIC.length);
        if (!Arrays.equals(start, 0, compared, MAGIC, 0, compared)) {
            throw new IOException(path + " is not a hashfilter set: its magic number is wrong");
        }
        if (start.length < FIXED_BYTES) {
            throw LogReader.damaged(path, start.length, "its header is cut short");
        }
        ByteBuffer bytes = ByteBuffer.wrap(start).position(MAGIC.length);
        int version = bytes.getInt();
        if (version < 1 || version > LATEST_VERSION) {
            throw new IOException(path + " has format version " + Integer.toUnsignedString(version)
                    + ", and this release reads only versions 1 to " + LATEST_VERSION
                    + "; a newer release may have written it");
        }
        long seal = bytes.getLong();
        int nameEnd = FIXED_BYTES + Short.toUnsignedInt(bytes.getShort());
        int end = nameEnd + (version == 1 ? 0 : POLICY_BYTES);
        if (end + Integer.BYTES > start.length
                || bytes.getInt(end) != FrameBuffer.checksum(start, 0, end)
                || seal >= 0) {
            throw LogReader.damaged(path, 0, "its header's checksum is wrong");
        }
        byte[] name = Arrays.copyOfRange(start, FIXED_BYTES, nameEnd);
        if (!Arrays.equals(name, Wtf8.encode(expectedCodec))) {
            throw new IOException(path + " was written with the codec \"" + new String(name, UTF_8) + "\", not \""
                    + expectedCodec + "\"");
        }
        file.seek(end + Integer.BYTES);
        bytes.position(nameEnd);
        return new Header(
                expectedCodec,
                seal,
                version == 1
                        ? ExpiryPolicy.KEEP_ALL
                        : new ExpiryPolicy(bytes.getLong(), bytes.getLong(), bytes.getLong()));
    }
}
