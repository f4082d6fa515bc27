package io.github.hashfilter.internal.file;

import static io.github.hashfilter.internal.store.expiry.ExpiryPolicy.NONE;

import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Keys;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.ExpiringShardGroup;
import io.github.hashfilter.internal.store.expiry.ExpiryPolicy;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import io.github.hashfilter.internal.table.InlineFormat;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The Jazzer target for the file reader. An input's first byte picks the settings, and how much of the file is made
 * valid for it: nothing, the header, or the frames' lengths and checksums too.
 */
public final class LogReaderFuzzer {
    private static final Header HEADER = new Header("bytes", 0x8101_0203_0405_0607L, new ExpiryPolicy(7, 200, 100));
    private static Path path;

    private LogReaderFuzzer() {}

    public static void fuzzerInitialize() throws IOException {
        path = Files.createTempFile("fuzz", ".set");
        path.toFile().deleteOnExit();
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        if (input.length == 0) {
            return;
        }
        int choice = input[0];
        ExpiryPolicy retention = new ExpiryPolicy(
                (choice & 1) == 0 ? NONE : 5, (choice & 2) == 0 ? NONE : 100, (choice & 4) == 0 ? NONE : 50);
        StoreClock clock = new StoreClock(retention, () -> 0);
        Store store = (choice & 15) == 0
                ? new Store(List.of(InlineFormat.values()).get(choice >> 6 & 3))
                : new Store(new ExpiringShardGroup(clock, (choice & 8) == 0 ? NONE : 1_000));
        ByteBuffer content = fileOf(ByteBuffer.wrap(input, 1, input.length - 1), choice >> 4 & 3);
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.write(content.array(), 0, content.position());
            file.setLength(content.position());
            file.seek(0);
            Header header = Header.read(file, path, HEADER.codec());
            StoreLoader.load(new LogReader(file, path, header), header.policy(), store, clock);
        } catch (IOException refusal) {
            if (!String.valueOf(refusal.getMessage()).startsWith(path.toString())) {
                throw new AssertionError("A refusal must name the file", refusal);
            }
            return;
        }
        store.attach(Journal.NONE);
        checkConsistent(store, content.position());
    }

    private static void checkConsistent(Store store, int fileBytes) {
        List<byte[]> keys = store.stream().toList();
        if (keys.size() != store.size() || !keys.stream().allMatch(key -> store.contains(Keys.hashed(store, key)))) {
            throw new AssertionError("The store's views disagree");
        }
        if (store.memoryBytes() > 100_000 + 50L * fileBytes) {
            throw new AssertionError(fileBytes + " bytes of file took " + store.memoryBytes() + " of memory");
        }
    }

    private static ByteBuffer fileOf(ByteBuffer input, int help) {
        ByteBuffer file = ByteBuffer.allocate(100 + 9 * input.remaining());
        if (help == 0) {
            return file.put(input);
        }
        file.put(HEADER.toBytes());
        while (help > 1 && input.remaining() > 1) {
            int wanted = 1 + Byte.toUnsignedInt(input.get());
            byte[] payload = new byte[help == 2 ? Math.min(wanted, input.remaining()) : input.remaining()];
            input.get(payload);
            file.putInt(payload.length)
                    .putInt(FrameBuffer.checksum(payload, 0, payload.length))
                    .put(payload);
        }
        return file.put(input).putLong(HEADER.seal());
    }
}
