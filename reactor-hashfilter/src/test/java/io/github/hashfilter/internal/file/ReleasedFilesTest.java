package io.github.hashfilter.internal.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.testing.ManualClock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Files that version 0.1.0 wrote, starting at a {@link ManualClock}'s first time. It put key -1 and cleared; put keys 0
 * to 19; and a minute later put 20 to 39 and removed 5, 15, 25 and 35. The expiring ones keep a key for an hour.
 */
@ParameterizedClass(name = "{0}")
@MethodSource("shapes")
class ReleasedFilesTest<K> {
    private static final Duration HOUR = Duration.ofHours(1);

    private final ManualClock clock = new ManualClock();
    private final Shape<K> shape;

    @TempDir
    Path directory;

    record Shape<K>(String name, KeyCodec<K> codec, IntFunction<K> key) {
        @Override
        public String toString() {
            return name;
        }
    }

    ReleasedFilesTest(Shape<K> shape) {
        this.shape = shape;
    }

    static List<Shape<?>> shapes() {
        return List.of(
                new Shape<>("strings", KeyCodec.strings(), i -> "clé-" + i),
                new Shape<>("uuid-text", KeyCodec.strings(), ReleasedFilesTest::uuidText),
                new Shape<>("longs", KeyCodec.longs(), i -> uuid(i).getMostSignificantBits()),
                new Shape<>("uuids", KeyCodec.uuids(), ReleasedFilesTest::uuid));
    }

    private static UUID uuid(int number) {
        return new UUID(number * 0x9e37_79b9_7f4a_7c15L, number * 0xc2b2_ae3d_27d4_eb4fL);
    }

    /** Every fourth is the one before it, in upper case. */
    private static String uuidText(int number) {
        return number % 4 == 3
                ? uuid(number - 1).toString().toUpperCase(Locale.ROOT)
                : uuid(number).toString();
    }

    private List<K> keysFrom(int first) {
        return IntStream.range(first, 40)
                .filter(i -> i % 10 != 5)
                .mapToObj(shape.key())
                .toList();
    }

    private KeySet.Builder<K> builder() {
        return KeySet.builder(shape.codec()).clock(clock).flushInterval(Duration.ZERO);
    }

    private Path copyOfFixture(String suffix) throws IOException {
        Path file = Files.createTempDirectory(directory, "copy").resolve("set");
        try (InputStream in = getClass().getResourceAsStream("/release-0.1.0/" + shape.name() + suffix + ".set")) {
            Files.copy(in, file);
        }
        return file;
    }

    private void assertHolds(KeySet.Builder<K> builder, Path file, List<K> keys) throws IOException {
        try (DurableKeySet<K> set = builder.open(file)) {
            assertThat(set.toList()).containsExactlyInAnyOrderElementsOf(keys);
            assertThat(set.extend(keys)).isZero();
        }
    }

    @Test
    void eachOpensWholeWithAndWithoutExpiry() throws IOException {
        for (String suffix : List.of("", "-expiring")) {
            assertHolds(builder(), copyOfFixture(suffix), keysFrom(0));
            assertHolds(builder().expireAfterFirstSeen(HOUR), copyOfFixture(suffix), keysFrom(0));
        }
    }

    @Test
    void keysExpireWhenTheyWereDueTo() throws IOException {
        Path file = copyOfFixture("-expiring");
        clock.advance(HOUR.toMillis() - 1);
        assertHolds(builder().expireAfterFirstSeen(HOUR), file, keysFrom(0));
        clock.advance(1);
        assertHolds(builder().expireAfterFirstSeen(HOUR), file, keysFrom(20));
    }

    @Test
    void aPlainOneGoesOnThroughRemovalsACompactionAndAClear() throws IOException {
        Path file = copyOfFixture("");
        List<K> passing = IntStream.range(40, 10_000).mapToObj(shape.key()).toList();
        try (DurableKeySet<K> set = builder().open(file)) {
            set.extend(passing);
            set.flush();
            assertThat(Files.size(file)).isGreaterThan(90_000);
            passing.forEach(set::remove);
            set.flush();
            set.remove(shape.key().apply(0));
        }
        assertThat(Files.size(file)).isLessThan(2_000);
        assertHolds(builder(), file, keysFrom(1));

        try (DurableKeySet<K> set = builder().open(file)) {
            set.clear();
            set.extend(keysFrom(38));
        }
        assertHolds(builder(), file, keysFrom(38));
    }
}
