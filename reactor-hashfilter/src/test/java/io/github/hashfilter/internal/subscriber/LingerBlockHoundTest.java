package io.github.hashfilter.internal.subscriber;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.Placement;
import io.github.hashfilter.testing.SetKind;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.blockhound.BlockHound;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Calls are recorded rather than thrown, since a timer's thread would only log the error. */
class LingerBlockHoundTest {
    private static final int KEYS = 20_000;
    private static final Queue<Throwable> blockingCalls = new ConcurrentLinkedQueue<>();

    @BeforeAll
    static void install() {
        BlockHound.builder()
                .loadIntegrations()
                .blockingMethodCallback(method -> blockingCalls.add(new AssertionError("Blocking call: " + method)))
                .install();
    }

    @BeforeEach
    void forgetCalls() {
        blockingCalls.clear();
    }

    @Test
    void blockHoundIsWatching() {
        Mono.fromRunnable(() -> LockSupport.parkNanos(1))
                .subscribeOn(Schedulers.parallel())
                .block(PATIENCE);
        assertThat(blockingCalls).isNotEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"CALLER", "PARALLEL"})
    void aNonBlockingSourceNeverWaitsForTheTimer(Placement placement) {
        HashFilter<Integer> filter = HashFilter.on(SetKind.WINDOWED.newSet(), (Integer i) -> "k" + i / 2)
                .readAhead(16)
                .linger(Duration.ofNanos(1));
        // With no end, only the timer can bring the last row out.
        Flux<Integer> rows =
                Flux.range(0, 2 * KEYS + 1).concatWith(Flux.never()).subscribeOn(Schedulers.single());

        assertThat(rows.transform(placement.place(filter).filterNotInAndUpdateRowwise())
                        .take(KEYS + 1, false)
                        .blockLast(PATIENCE))
                .isEqualTo(2 * KEYS);
        assertThat(blockingCalls).isEmpty();
    }

    @Test
    void downstreamOfABlockingSourceMayBlock() {
        HashFilter<String> filter =
                HashFilter.<String>on(StringHashSet.create()).linger(Duration.ofMillis(1));
        Flux<String> rows = Flux.just("a").concatWith(Flux.never()).transform(filter.filterNotIn());

        assertThat(rows.doOnNext(row -> LockSupport.parkNanos(1)).blockFirst(PATIENCE))
                .isEqualTo("a");
        assertThat(blockingCalls).isEmpty();
    }
}
