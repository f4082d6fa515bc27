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
 * valid for it: nothing, the header, or the frames' lengths and checksums too. Its second picks the valid header's
 * version and settings.
 */
public final class LogReaderFuzzer {
    private static final String CODEC = "bytes";
    private static final long SEAL = 0x8101_0203_0405_0607L;
    private static Path path;

    private LogReaderFuzzer() {}

    public static void fuzzerInitialize() throws IOException {
        path = Files.createTempFile("fuzz", ".set");
        path.toFile().deleteOnExit();
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        if (input.length < 2) {
            return;
        }
        int choice = input[0];
        ExpiryPolicy retention = new ExpiryPolicy(
                (choice & 1) == 0 ? NONE : 5, (choice & 2) == 0 ? NONE : 100, (choice & 4) == 0 ? NONE : 50);
        StoreClock clock = new StoreClock(retention, () -> 0);
        Store store = (choice & 15) == 0
                ? new Store(List.of(InlineFormat.values()).get(choice >> 6 & 3))
                : new Store(new ExpiringShardGroup(clock, (choice & 8) == 0 ? NONE : 1_000));
        ByteBuffer rest = ByteBuffer.wrap(input, 2, input.length - 2);
        ByteBuffer built = fileOf(new Header(CODEC, SEAL, policyOf(input[1], rest)), rest, choice >> 4 & 3);
        byte[] content = new byte[built.position()];
        built.get(0, content);
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.write(content);
            file.setLength(content.length);
            file.seek(0);
            Header header = Header.read(file, path, CODEC);
            StoreLoader.load(new LogReader(file, path, header), header.policy(), store, clock);
        } catch (IOException refusal) {
            if (!String.valueOf(refusal.getMessage()).startsWith(path.toString())) {
                throw new AssertionError("A refusal must name the file", refusal);
            }
            return;
        }
        store.attach(Journal.NONE);
        checkConsistent(store, content.length);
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

    /** Two bits for each setting. With none of the three, the header has version 1. */
    private static ExpiryPolicy policyOf(int choice, ByteBuffer input) {
        return new ExpiryPolicy(
                settingOf(choice & 3, 7, input),
                settingOf(choice >> 2 & 3, 200, input),
                settingOf(choice >> 4 & 3, 100, input));
    }

    /** None, a usual value, or any at all from the input. */
    private static long settingOf(int choice, long usual, ByteBuffer input) {
        if (choice == 3 && input.remaining() >= Long.BYTES) {
            return input.getLong();
        }
        return choice == 0 ? NONE : usual;
    }

    private static ByteBuffer fileOf(Header header, ByteBuffer input, int help) {
        ByteBuffer file = ByteBuffer.allocate(100 + 9 * input.remaining());
        if (help == 0) {
            return file.put(input);
        }
        file.put(header.toBytes());
        while (help > 1 && input.remaining() > 1) {
            int wanted = 1 + Byte.toUnsignedInt(input.get());
            byte[] payload = new byte[help == 2 ? Math.min(wanted, input.remaining()) : input.remaining()];
            input.get(payload);
            file.putInt(payload.length)
                    .putInt(FrameBuffer.checksum(payload, 0, payload.length))
                    .put(payload);
        }
        return file.put(input).putLong(SEAL);
    }
}
