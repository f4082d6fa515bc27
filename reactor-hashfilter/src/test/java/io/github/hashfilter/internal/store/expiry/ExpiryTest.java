package io.github.hashfilter.internal.store.expiry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.github.hashfilter.HashFilters;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.testing.ManualClock;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
import reactor.test.util.RaceTestUtils;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
public class ExpiryTest {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final ManualClock clock = new ManualClock();
    private final KeySet.Builder<Long> builder =
            KeySet.builder(KeyCodec.longs()).clock(clock);

    public static Iterable<Long> range(long from, long to) {
        return () -> LongStream.range(from, to).iterator();
    }

    @Test
    void followsVirtualTimeByDefault() {
        StepVerifier.withVirtualTime(() -> {
                    KeySet<String> set = KeySet.builder(KeyCodec.strings())
                            .expireAfterFirstSeen(Duration.ofHours(3))
                            .build();
                    return Flux.interval(Duration.ofHours(1))
                            .take(8)
                            .transform(HashFilters.filterNotInAndUpdateRowwise(set, hour -> "same"));
                })
                .thenAwait(Duration.ofHours(8))
                .expectNext(0L, 3L, 6L)
                .verifyComplete();
    }

    @Test
    void keepsAKeyForAYearToTheMillisecond() {
        Duration year = Duration.ofDays(365);
        KeySet<Long> set = builder.expireAfterFirstSeen(year).build();
        set.insert(1L);
        clock.advance(year.toMillis() - 1);
        assertThat(set.insert(1L)).isFalse();
        clock.advance(1);
        assertThat(set.contains(1L)).isFalse();
    }

    @Test
    void keysLiveForTheirTimeAfterTheClockIsCorrected() {
        KeySet<Long> set = builder.expireAfterLastSeen(SECOND).build();
        set.insert(1L);
        clock.advance(Duration.ofDays(365).toMillis());
        set.insert(2L);
        clock.advance(-Duration.ofDays(365).toMillis());
        set.insert(3L);
        clock.advance(999);
        assertThat(set.toList()).containsExactlyInAnyOrder(2L, 3L);
        clock.advance(1);
        assertThat(set.isEmpty()).isTrue();
    }

    @Test
    void aSetThatWasFilledEarlierExpiresUnderEachVirtualTime() {
        KeySet<Long> set = KeySet.builder(KeyCodec.longs())
                .expireAfterFirstSeen(Duration.ofMinutes(10))
                .build();
        for (long key = 0; key < 2; key++) {
            long filled = key;
            set.insert(filled);
            StepVerifier.withVirtualTime(
                            () -> Flux.interval(Duration.ofMinutes(6)).take(2).map(tick -> set.contains(filled)))
                    .thenAwait(Duration.ofMinutes(12))
                    .expectNext(true, false)
                    .verifyComplete();
        }
    }

    @Test
    void aVirtualTimeCountsThoughItStandsWhereTheLastOneEnded() {
        Duration lifetime = Duration.ofMinutes(10);
        KeySet<Long> set =
                KeySet.builder(KeyCodec.longs()).expireAfterFirstSeen(lifetime).build();
        for (int run = 0; run < 2; run++) {
            StepVerifier.withVirtualTime(() -> Mono.delay(lifetime).map(set::insert))
                    .thenAwait(lifetime)
                    .expectNext(true)
                    .verifyComplete();
        }
    }

    @Test
    void theEndOfVirtualTimeExpiresNothing() {
        KeySet<Long> set = KeySet.builder(KeyCodec.longs())
                .expireAfterFirstSeen(Duration.ofMinutes(10))
                .build();
        StepVerifier.withVirtualTime(() -> Mono.fromCallable(() -> set.insert(1L)))
                .expectNext(true)
                .verifyComplete();
        assertThat(set.contains(1L)).isTrue();
    }

    @Test
    void threadsThatRaceToReadTheClockDoNotSpeedItUp() {
        AtomicLong source = new AtomicLong();
        StoreClock racing = new StoreClock(new ExpiryPolicy(ExpiryPolicy.NONE, 1, 1), source::incrementAndGet);
        Runnable ticks = () -> IntStream.range(0, 200_000).forEach(i -> racing.tick());
        RaceTestUtils.race(ticks, ticks);
        assertThat(racing.reading().offset()).isZero();
    }

    @Test
    void refusesAKeyPastTheMemoryLimitAndStaysUsable() {
        for (long limit : new long[] {10_000, 2_000_000}) {
            KeySet<Long> set = builder.memoryLimit(limit).build();
            assertThatIllegalStateException()
                    .isThrownBy(() -> set.extend(range(0, limit)))
                    .withMessageContaining("memoryLimit of " + limit);
            long refused = set.size();
            assertThat(set.memoryBytes()).isBetween(limit * 9 / 10, limit);
            assertThat(refused).isGreaterThan(limit / 64);
            assertThat(set.contains(refused)).isFalse();
            assertThat(set.insert(0L)).isFalse();
            range(0, refused / 2).forEach(set::remove);
            assertThat(set.insert(refused)).isTrue();
        }
    }

    @Test
    void givesMemoryBackAfterABurstExpires() {
        KeySet<Long> set = builder.expireAfterFirstSeen(SECOND).build();
        long empty = set.memoryBytes();
        set.extend(range(0, 200_000));
        long peak = set.memoryBytes();
        clock.advance(500);
        set.extend(range(-1_000, 0));
        clock.advance(500);
        assertThat(set.memoryBytes()).isLessThan(peak / 5);
        clock.advance(500);
        assertThat(set.memoryBytes()).isEqualTo(empty).isLessThan(8_192);
    }

    @Test
    void memoryLevelsOffUnderABound() {
        for (int bound : new int[] {1_000, 40_000}) {
            KeySet<Long> set = builder.maximumSize(bound).build();
            for (long from = 0; from < 800_000; from += 40_000) {
                set.extend(range(from, from + 40_000));
                assertThat(set.size()).isEqualTo(bound);
                assertThat(set.memoryBytes()).isLessThan(100L * bound);
            }
        }
    }

    @Test
    void renewalsLeaveNoLastingGarbage() {
        KeySet<Long> set = builder.expireAfterLastSeen(Duration.ofDays(1)).build();
        set.extend(range(0, 2_000));
        for (int round = 0; round < 300; round++) {
            clock.advance(1);
            assertThat(set.extend(range(1_000, 2_000))).isZero();
        }
        assertThat(set.memoryBytes()).isLessThan(500_000);
    }

    @Test
    @Tag("slow")
    void racingThreadsAreToldOnceInEachLifetimeThatAKeyIsNew() {
        KeySet<Long> set = builder.expireAfterFirstSeen(Duration.ofMillis(3))
                .expireAfterLastSeen(Duration.ofMillis(2))
                .build();
        Mono<Long> byCalls = Mono.fromSupplier(() -> set.extend(range(0, 30_000)));
        Mono<Long> byOperator = Flux.fromIterable(range(0, 30_000))
                .transform(HashFilters.filterNotInAndUpdateRowwise(set))
                .count();
        Mono<Long> sweeping = Mono.fromSupplier(set::size).repeat(20).then(Mono.just(0L));
        for (int round = 0; round < 9; round++) {
            Long told = Flux.just(byCalls, byOperator, sweeping, byOperator)
                    .flatMap(count -> count.subscribeOn(Schedulers.boundedElastic()))
                    .reduce(Long::sum)
                    .block();
            assertThat(told).isEqualTo(round % 3 == 0 ? 30_000 : 0);
            assertThat(set.size()).isEqualTo(30_000);
            clock.advance(1);
        }
    }

    @Test
    @Tag("slow")
    void staysWholeWhileKeysDieUnderRacingRenewals() {
        KeySet<String> set = KeySet.builder(KeyCodec.strings())
                .maximumSize(20)
                .expireAfterLastSeen(Duration.ofMillis(40))
                .clock(clock)
                .build();
        List<String> keys =
                IntStream.range(0, 30).mapToObj(i -> "x".repeat(i * i)).toList();
        clock.onRead = () -> clock.advance(1);
        IntStream.range(0, 4)
                .parallel()
                .forEach(seed -> new Random(seed).ints(100_000, 0, keys.size()).forEach(i -> set.insert(keys.get(i))));
        clock.onRead = () -> {};
        assertThat(set.toList())
                .hasSize((int) set.size())
                .containsExactlyInAnyOrderElementsOf(
                        keys.stream().filter(set::contains).toList());
        assertThat(set.memoryBytes()).isLessThan(100_000);
    }

    @Test
    void namesASettingThatIsOutOfRange() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.maximumSize(0))
                .withMessageContaining("maximum size");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.memoryLimit(-1))
                .withMessageContaining("memory limit");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.expireAfterLastSeen(Duration.ZERO))
                .withMessageContaining("time to live");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.flushInterval(SECOND.negated()))
                .withMessageContaining("flush interval");
    }
}
