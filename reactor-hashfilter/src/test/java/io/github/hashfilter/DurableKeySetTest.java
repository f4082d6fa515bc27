package io.github.hashfilter;

import static io.github.hashfilter.internal.store.expiry.ExpiryTest.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.github.hashfilter.testing.ManualClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DurableKeySetTest {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final ManualClock clock = new ManualClock();
    private Path file;

    @BeforeEach
    void nameFile(@TempDir Path directory) {
        file = directory.resolve("set");
    }

    private KeySet.Builder<Long> builder() {
        return KeySet.builder(KeyCodec.longs()).clock(clock).flushInterval(Duration.ZERO);
    }

    private List<Long> keysUnder(KeySet.Builder<Long> builder) throws IOException {
        try (DurableKeySet<Long> set = builder.open(file)) {
            return set.toList();
        }
    }

    private void save(KeySet.Builder<Long> builder, long from, long to) throws IOException {
        try (DurableKeySet<Long> set = builder.open(file)) {
            set.extend(range(from, to));
        }
    }

    @Test
    void anExpiredKeyStaysGoneWhenReopenedUnderAnEarlierClock() throws IOException {
        try (DurableKeySet<Long> set = builder().expireAfterFirstSeen(SECOND).open(file)) {
            set.insert(1L);
            clock.advance(1_000);
            assertThat(set.contains(1L)).isFalse();
        }
        clock.advance(-1_000);
        assertThat(keysUnder(builder().expireAfterFirstSeen(SECOND))).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void keysLiveForTheirTimeAcrossRestartsAfterTheClockIsCorrected(boolean correctedWhileClosed) throws IOException {
        KeySet.Builder<Long> expiring = builder().expireAfterFirstSeen(SECOND);
        long year = Duration.ofDays(365).toMillis();
        clock.advance(year);
        try (DurableKeySet<Long> set = expiring.open(file)) {
            set.insert(1L);
            clock.advance(-year);
            if (!correctedWhileClosed) {
                set.insert(2L);
            }
        }
        save(expiring, 2, 3);
        clock.advance(999);
        assertThat(keysUnder(expiring)).containsExactlyInAnyOrder(1L, 2L);
        clock.advance(1);
        assertThat(keysUnder(expiring)).isEmpty();
    }

    @Test
    void aForgottenKeyStaysGoneUnderAnyLaterSettings() throws IOException {
        Duration day = Duration.ofDays(1);
        List<UnaryOperator<KeySet.Builder<Long>>> strict = List.of(
                first -> first.expireAfterFirstSeen(SECOND),
                first -> first.expireAfterLastSeen(SECOND),
                first -> first.maximumSize(1));
        List<UnaryOperator<KeySet.Builder<Long>>> lenient = List.of(
                later -> later.expireAfterFirstSeen(day),
                later -> later.expireAfterLastSeen(day),
                later -> later.maximumSize(100),
                later -> later);
        for (UnaryOperator<KeySet.Builder<Long>> first : strict) {
            for (UnaryOperator<KeySet.Builder<Long>> later : lenient) {
                Files.deleteIfExists(file);
                try (DurableKeySet<Long> set = first.apply(builder()).open(file)) {
                    set.insert(1L);
                    clock.advance(600);
                    set.insert(2L);
                }
                // The first key's time runs out while the file is closed.
                clock.advance(600);
                assertThat(keysUnder(later.apply(builder()))).containsExactly(2L);
                clock.advance(5_000);
                assertThat(keysUnder(later.apply(builder()))).containsExactly(2L);
            }
        }
    }

    @Test
    void keysWithNoTimeAreTimedFromTheFirstOpeningWithExpiry() throws IOException {
        save(builder(), 0, 3);
        clock.advance(5_000);
        assertThat(keysUnder(builder().expireAfterFirstSeen(SECOND))).hasSize(3);
        clock.advance(999);
        assertThat(keysUnder(builder().expireAfterFirstSeen(SECOND))).hasSize(3);
        clock.advance(1);
        assertThat(keysUnder(builder().expireAfterFirstSeen(SECOND))).isEmpty();
    }

    @Test
    void aSmallerBoundKeepsTheLatestKeys() throws IOException {
        save(builder().maximumSize(100), 0, 100);
        assertThat(keysUnder(builder().maximumSize(2))).containsExactlyInAnyOrder(98L, 99L);
    }

    @Test
    void aNewBoundDoesNotCountRenewals() throws IOException {
        try (DurableKeySet<Long> set = builder().expireAfterLastSeen(SECOND).open(file)) {
            set.insert(1L);
            for (int i = 0; i < 10; i++) {
                clock.advance(1);
                set.insert(2L);
            }
        }
        assertThat(keysUnder(builder().maximumSize(2))).containsExactlyInAnyOrder(1L, 2L);
    }

    @Test
    void aNewBoundDoesNotCountKeysThatWereCompactedAway() throws IOException {
        save(builder().expireAfterFirstSeen(SECOND), 0, 10_000);
        clock.advance(1_000);
        save(builder().expireAfterFirstSeen(SECOND), 0, 3);
        assertThat(keysUnder(builder().maximumSize(3))).hasSize(3);
    }

    @Test
    void opensWholeUnderASmallerMemoryLimitAndRefusesMore() throws IOException {
        save(builder(), 0, 5_000);
        try (DurableKeySet<Long> set = builder().memoryLimit(1_000).open(file)) {
            assertThat(set.size()).isEqualTo(5_000);
            assertThatIllegalStateException()
                    .isThrownBy(() -> set.extend(range(0, 10_000)))
                    .withMessageContaining("memoryLimit");
        }
    }

    @Test
    void fileLevelsOffUnderABoundAndShrinksAfterExpiry() throws IOException {
        try (DurableKeySet<Long> set =
                builder().maximumSize(5_000).expireAfterFirstSeen(SECOND).open(file)) {
            for (long from = 0; from < 200_000; from += 5_000) {
                set.extend(range(from, from + 5_000));
                set.flush();
                assertThat(Files.size(file)).isBetween(130_000L, 330_000L);
            }
            clock.advance(1_000);
            assertThat(set.isEmpty()).isTrue();
            set.flush();
            assertThat(Files.size(file)).isLessThan(150);
        }
    }

    @Test
    void theExpectedSizeOutlastsAClearInTheSetOrInItsFile() throws IOException {
        KeySet.Builder<String> presized = KeySet.builder(KeyCodec.strings()).expectedSize(200_000);
        List<String> keys = IntStream.range(0, 2_000)
                .mapToObj(i -> new UUID(i, i).toString())
                .toList();
        try (DurableKeySet<String> set = presized.open(file)) {
            set.clear();
            set.extend(keys);
            assertThat(set.memoryBytes()).isGreaterThan(16 * 200_000);
        }
        try (DurableKeySet<String> set = presized.open(file)) {
            assertThat(set.memoryBytes()).isGreaterThan(16 * 200_000);
        }
    }

    @Test
    void keepsAKeyOfTheGreatestLength() throws IOException {
        KeySet.Builder<String> strings = KeySet.builder(KeyCodec.strings())
                .maximumSize(9)
                .expireAfterFirstSeen(SECOND)
                .expireAfterLastSeen(SECOND)
                .clock(clock);
        List<String> keys = List.of("", "k".repeat(1 << 20), "\ud800");
        try (DurableKeySet<String> set = strings.open(file)) {
            set.extend(keys);
        }
        try (DurableKeySet<String> set = strings.open(file)) {
            assertThat(set.toList()).containsExactlyInAnyOrderElementsOf(keys);
        }
    }

    @Test
    void anInterruptClosesNothingAndIsKept() throws IOException {
        Thread.currentThread().interrupt();
        try (DurableKeySet<Long> set = builder().maximumSize(1).open(file)) {
            set.extend(range(0, 10_000));
            set.flush();
            set.insert(-1L);
        }
        List<Long> saved = keysUnder(builder().maximumSize(1));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(saved).containsExactly(-1L);
    }

    @Test
    void refusesASecondOpenerByAnyNameUntilClosed() throws IOException {
        try (DurableKeySet<Long> set = builder().open(file)) {
            assertThatIOException()
                    .isThrownBy(() -> builder().open(file.resolveSibling("./set")))
                    .withMessageContaining("already open in this process");
            set.insert(1L);
        }
        assertThat(keysUnder(builder())).containsExactly(1L);
    }

    @Test
    void refusesChangesOnceClosed() throws IOException {
        DurableKeySet<Long> set = builder().open(file);
        set.close();
        set.close();
        assertThatIllegalStateException().isThrownBy(() -> set.insert(1L)).withMessageContaining("closed");
        assertThatIllegalStateException().isThrownBy(set::clear).withMessageContaining("closed");
        assertThatIOException().isThrownBy(set::flush).withMessageContaining("closed");
    }

    @Test
    void anInsertThatCloseOvertakesFails() throws IOException {
        DurableKeySet<Long> set = builder().expireAfterFirstSeen(SECOND).open(file);
        clock.onRead = () -> {
            try {
                set.close();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        };
        assertThatIllegalStateException().isThrownBy(() -> set.insert(1L)).withMessageContaining("closed");
    }

    @Test
    void refusesToOpenOnANonBlockingThread() {
        StepVerifier.create(Mono.fromCallable(() -> builder().open(file)).subscribeOn(Schedulers.parallel()))
                .verifyErrorSatisfies(error -> assertThat(error).hasMessageContaining("open() waits for the disk"));
        assertThat(file).doesNotExist();
    }
}
