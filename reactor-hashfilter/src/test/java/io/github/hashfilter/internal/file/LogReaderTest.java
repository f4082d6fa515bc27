package io.github.hashfilter.internal.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.internal.store.expiry.ExpiryPolicy;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Frames at and beyond the format's limits, whose checksums are right. */
class LogReaderTest {
    @TempDir
    Path directory;

    private long sizeOfSetWith(byte[] frames) throws IOException {
        Header header = Header.create("bytes", ExpiryPolicy.KEEP_ALL);
        byte[] start = header.toBytes();
        ByteBuffer content = ByteBuffer.allocate(start.length + frames.length + Long.BYTES)
                .put(start)
                .put(frames)
                .putLong(header.seal());
        Path file = Files.write(directory.resolve("set"), content.array());
        try (DurableKeySet<byte[]> set = KeySet.builder(KeyCodec.bytes()).open(file)) {
            return set.size();
        }
    }

    /** Zeros follow the first bytes. Two of them are a record of the empty key. */
    private static byte[] frameOf(int length, int... first) {
        byte[] payload = new byte[length];
        for (int i = 0; i < first.length; i++) {
            payload[i] = (byte) first[i];
        }
        return ByteBuffer.allocate(FrameBuffer.HEADER_BYTES + length)
                .putInt(length)
                .putInt(FrameBuffer.checksum(payload, 0, length))
                .put(payload)
                .array();
    }

    private void assertDamaged(byte[] frames, String how) {
        assertThatIOException().isThrownBy(() -> sizeOfSetWith(frames)).withMessageContaining(how);
    }

    @Test
    void aFrameMayHaveTheGreatestLengthAndNoMore() throws IOException {
        assertThat(sizeOfSetWith(frameOf(1_048_640, 0, 0x80, 0x80, 0x40))).isEqualTo(2);
        assertDamaged(frameOf(1_048_641), "length is wrong");
    }

    @Test
    void refusesAFrameThatRunsPastTheSeal() {
        assertDamaged(Arrays.copyOf(frameOf(20), 19), "length is wrong");
    }

    @Test
    void refusesAKeyOfMoreThanAMebibyte() {
        assertDamaged(frameOf(4 + (1 << 20) + 1, 0, 0x81, 0x80, 0x40), "malformed");
    }

    @Test
    void refusesAKeysLengthOfFourBytes() {
        assertDamaged(frameOf(5, 0, 0x80, 0x80, 0x80, 0), "malformed");
    }
}
