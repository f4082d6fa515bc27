package io.github.hashfilter.internal.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.internal.store.expiry.ExpiryPolicy;
import io.github.hashfilter.testing.ManualClock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FileFormatTest {
    private static final int SEAL_BYTES = 8;
    private static final String LONG_KEY = "k".repeat(200);

    private final KeySet.Builder<String> builder =
            KeySet.builder(KeyCodec.strings()).flushInterval(Duration.ZERO);
    /** The keys at each flush, by the file's length then. */
    private final TreeMap<Integer, Set<String>> flushed = new TreeMap<>();

    private Path file;
    private byte[] whole;

    @BeforeEach
    void writeThreeFlushes(@TempDir Path directory) throws IOException {
        file = directory.resolve("set");
        try (DurableKeySet<String> set = builder.open(file)) {
            flush(set);
            set.extend(List.of("a", "b", "c"));
            flush(set);
            set.remove("b");
            set.insert("d");
            flush(set);
            set.clear();
            set.extend(List.of("", "e"));
            flush(set);
        }
        whole = Files.readAllBytes(file);
    }

    private void flush(DurableKeySet<String> set) throws IOException {
        set.flush();
        flushed.put((int) Files.size(file), Set.copyOf(set.toList()));
    }

    private Set<String> keysOf(byte[] content) throws IOException {
        Files.write(file, content);
        try (DurableKeySet<String> set = builder.open(file)) {
            return Set.copyOf(set.toList());
        }
    }

    private void assertRefused(byte[] content, String cause) {
        assertThatIOException()
                .isThrownBy(() -> keysOf(content))
                .withMessageContaining(file.getFileName() + " ")
                .withMessageMatching(".*(" + cause + ").*");
        assertThat(file).hasBinaryContent(content);
    }

    @Test
    void cutAtAnyByteItOpensToTheLastFlushBeforeTheCut() throws IOException {
        assertThat(keysOf(new byte[0])).isEmpty();
        for (int length = 1; length <= whole.length; length++) {
            byte[] cut = Arrays.copyOf(whole, length);
            if (length < flushed.firstKey()) {
                assertRefused(cut, "is damaged");
            } else {
                assertThat(keysOf(cut))
                        .as("cut at %d", length)
                        .isEqualTo(flushed.floorEntry(length + SEAL_BYTES).getValue());
            }
        }
    }

    @Test
    void anyDamagedByteIsRefusedUnlessItIsInTheSpareSeal() throws IOException {
        for (int at = 0; at < whole.length; at++) {
            for (int flip : new int[] {0x01, 0x80, 0xff}) {
                byte[] damaged = whole.clone();
                damaged[at] = (byte) (damaged[at] ^ flip);
                if (at < whole.length - SEAL_BYTES) {
                    assertRefused(damaged, "is damaged|magic number|format version");
                } else {
                    assertThat(keysOf(damaged)).isEqualTo(flushed.lastEntry().getValue());
                }
            }
        }
    }

    @Test
    void goesOnAfterALongTornTail() throws IOException {
        // These put the last seal on each side of, and across, the edge of a block of the backward scan.
        for (int tail = 65_515; tail < 65_540; tail++) {
            assertThat(keysOf(Arrays.copyOf(whole, whole.length + tail))).containsExactlyInAnyOrder("", "e");
            assertThat(file).hasBinaryContent(whole);
        }
        Files.write(file, Arrays.copyOf(whole, whole.length + 100));
        try (DurableKeySet<String> set = builder.open(file)) {
            set.insert("f");
        }
        assertThat(keysOf(Files.readAllBytes(file))).containsExactlyInAnyOrder("", "e", "f");
    }

    @Test
    void aSealIsRandomAndOnlyItsFirstByteHasTheHighBit() {
        assertThat(LongStream.generate(() ->
                                Header.create("strings", ExpiryPolicy.KEEP_ALL).seal())
                        .limit(20))
                .doesNotHaveDuplicates()
                .allMatch(seal -> (seal & 0x8080_8080_8080_8080L) == Long.MIN_VALUE);
    }

    @Test
    void refusesANewerVersion() {
        whole[11] = 3;
        assertRefused(whole, "format version 3");
    }

    @Test
    void refusesAnotherCodec() {
        assertThatIOException()
                .isThrownBy(() -> KeySet.builder(KeyCodec.longs()).open(file))
                .withMessageContaining("codec \"strings\", not \"longs\"");
        assertThat(file).hasBinaryContent(whole);
    }

    /**
     * The fixture puts "cleared" and clears; puts "removed" and removes it; and puts "type-t" in a record of each type
     * t from 0 to 7, with number t + 1, first seen at 1000 + t and last seen at 2000 + t. Two keys with no stamps, the
     * present (3000, 20) and a torn tail follow.
     */
    @Test
    void opensTheVersion1Fixture() throws IOException {
        byte[] fixture;
        try (InputStream in = getClass().getResourceAsStream("/version-1.set")) {
            fixture = in.readAllBytes();
        }
        assertThat(keysOf(fixture))
                .containsExactlyInAnyOrder(
                        "type-0",
                        "type-1",
                        "type-2",
                        "type-3",
                        "type-4",
                        "type-5",
                        "type-6",
                        "type-7",
                        "\u00e9\ud800",
                        LONG_KEY);

        ManualClock clock = new ManualClock();
        clock.millis = 0;
        builder.clock(clock).expireAfterFirstSeen(Duration.ofMillis(1_994));
        assertThat(keysOf(fixture)).contains("type-4", "type-7").doesNotContain("type-2", "type-3", "type-6");
        builder.expireAfterFirstSeen(Duration.ofDays(1)).expireAfterLastSeen(Duration.ofMillis(995));
        assertThat(keysOf(fixture)).contains("type-6", "type-7").doesNotContain("type-4", "type-5");
        builder.expireAfterLastSeen(Duration.ofDays(1)).maximumSize(13);
        assertThat(keysOf(fixture)).containsExactlyInAnyOrder("type-7", "\u00e9\ud800", LONG_KEY);
    }
}
