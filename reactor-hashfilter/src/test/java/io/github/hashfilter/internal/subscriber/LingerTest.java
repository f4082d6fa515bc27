package io.github.hashfilter.internal.subscriber;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.await;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.ManualScheduler;
import io.github.hashfilter.testing.SetKind;
import io.github.hashfilter.testing.SourceKind;
import io.github.hashfilter.testing.UserSet;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
import reactor.test.scheduler.VirtualTimeScheduler;

/** What is particular to linger. The model, race, TCK and Lincheck tests check the results. */
class LingerTest {
    private static final Duration LINGER = Duration.ofMillis(10);

    /** It cannot wait: a row that finds no demand fails {@link #send}. */
    private final Sinks.Many<String> sink = Sinks.many().multicast().directBestEffort();

    private final KeySet<String> keys = StringHashSet.create();
    private final HashFilter<String> filter =
            HashFilter.<String>on(keys).linger(LINGER).readAhead(4);

    private Ledger subscribe(HashFilter<String> used, long demand) {
        Ledger ledger = new Ledger(demand);
        sink.asFlux().transform(used.filterNotInAndUpdateRowwise()).subscribe(ledger);
        return ledger;
    }

    private void send(String... rows) {
        for (String row : rows) {
            sink.tryEmitNext(row).orThrow();
        }
    }

    @Test
    void aNegativeTimeIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> filter.linger(Duration.ofMillis(-1)))
                .withMessageContaining("linger must not be negative");
    }

    @Test
    void worksWithAVerifiersVirtualTime() {
        StepVerifier.withVirtualTime(() -> sink.asFlux().transform(filter.filterNotInAndUpdateRowwise()))
                .expectSubscription()
                .then(() -> send("a", "a", "b"))
                .expectNoEvent(LINGER)
                .expectNext("a", "b")
                .thenCancel()
                .verify(PATIENCE);
    }

    @Nested
    class UnderVirtualTime {
        private VirtualTimeScheduler time;

        @BeforeEach
        void start() {
            time = VirtualTimeScheduler.getOrSet();
        }

        @AfterEach
        void reset() {
            VirtualTimeScheduler.reset();
        }

        private void pass(long millis) {
            time.advanceTimeBy(Duration.ofMillis(millis));
        }

        @ParameterizedTest
        @EnumSource(names = "USER_ASYNCHRONOUS", mode = EnumSource.Mode.EXCLUDE)
        void aChunkGoesWhenItsFirstRowHasWaitedLongEnough(SetKind set) {
            KeySet<String> seen = set.newKeys();
            Ledger ledger = subscribe(HashFilter.<String>on(set.share(seen)).linger(LINGER), Long.MAX_VALUE);
            send("a");
            pass(9);
            send("b", "a");
            assertThat(ledger.emitted).isEmpty();
            assertThat(seen.toList()).isEmpty();
            pass(1);
            assertThat(ledger.emitted).containsExactly("a", "b");
        }

        @Test
        void aFullChunkGoesAtOnceAndTheNextGetsItsWholeTime() {
            Ledger ledger = subscribe(filter, Long.MAX_VALUE);
            send("a", "b", "c");
            pass(6);
            send("d", "e");
            assertThat(ledger.emitted).containsExactly("a", "b", "c", "d");
            pass(9);
            assertThat(ledger.emitted).hasSize(4);
            pass(1);
            assertThat(ledger.emitted).endsWith("e");
        }

        @Test
        void aChunkThatTimedOutLeavesRoomForAWholeOne() {
            Ledger ledger = subscribe(filter, Long.MAX_VALUE);
            send("a", "b", "c");
            pass(10);
            send("d", "e", "f");
            assertThat(ledger.emitted).hasSize(3);
            send("g");
            assertThat(ledger.emitted).hasSize(7);
        }

        @Test
        void aChunkGoesWhenAllThatWasRequestedHasCome() {
            Ledger ledger = subscribe(filter, 1);
            send("a");
            assertThat(ledger.emitted).containsExactly("a");
            ledger.request(3);
            send("b", "a");
            assertThat(ledger.emitted).containsExactly("a");
            send("c");
            assertThat(ledger.emitted).containsExactly("a", "b", "c");
            send("d");
            assertThat(ledger.emitted).containsExactly("a", "b", "c", "d");
            assertThat(sink.tryEmitNext("e")).isEqualTo(Sinks.EmitResult.FAIL_OVERFLOW);
        }

        @Test
        void aChunkGoesBeforeAnError() {
            Ledger ledger = subscribe(filter, Long.MAX_VALUE);
            send("a", "b");
            RuntimeException error = new IllegalStateException("source");
            sink.tryEmitError(error).orThrow();
            assertThat(ledger.emitted).containsExactly("a", "b");
            assertThat(ledger.terminals).containsExactly(error);
        }

        @Test
        void aCancelDiscardsTheRowsThatWaitAndLeavesTheirKeysOut() {
            Ledger ledger = subscribe(filter, Long.MAX_VALUE);
            send("a", "b");
            ledger.subscription.cancel();
            assertThat(ledger.discarded).containsExactly("a", "b");
            pass(100);
            assertThat(ledger.emitted).isEmpty();
            assertThat(keys.toList()).isEmpty();
        }

        @Test
        void anIdleStreamSetsNoTimer() {
            subscribe(filter, Long.MAX_VALUE);
            pass(1000);
            assertThat(time.getScheduledTaskCount()).isZero();
            send("a");
            pass(10);
            long tasks = time.getScheduledTaskCount();
            pass(1000);
            assertThat(time.getScheduledTaskCount()).isEqualTo(tasks);
        }

        @Test
        void aLoneRowSetsNoTimer() {
            assertThat(Flux.just("a").transform(filter.filterNotIn()).toIterable())
                    .containsExactly("a");
            assertThat(time.getScheduledTaskCount()).isZero();
        }

        @Test
        void aBusyStreamSetsOneTimerInEachPeriod() {
            Ledger ledger = subscribe(filter, Long.MAX_VALUE);
            for (int millis = 0; millis < 100; millis++) {
                for (int i = 0; i < 41; i++) {
                    send(millis + "-" + i);
                }
                pass(1);
            }
            assertThat(ledger.emitted).hasSize(4100);
            assertThat(time.getScheduledTaskCount()).isBetween(10L, 13L);
        }

        @Test
        void theLongestDurationDoesNotOverflow() {
            pass(1);
            Ledger ledger = subscribe(filter.linger(ChronoUnit.FOREVER.getDuration()), Long.MAX_VALUE);
            send("a");
            time.advanceTimeBy(Duration.ofDays(3650));
            assertThat(ledger.emitted).isEmpty();
        }

        @Test
        void withoutATimerRowsDoNotWait() {
            Ledger ledger = subscribe(filter, Long.MAX_VALUE);
            time.dispose();
            send("a");
            assertThat(ledger.emitted).containsExactly("a");
        }

        @Test
        void aRemoteSetGetsFullRoundTripsEvenAsAnAnswerComesIn() {
            List<Integer> chunkSizes = new ArrayList<>();
            UserSet set = new UserSet(
                    keys,
                    answers -> answers.doOnNext(list -> chunkSizes.add(list.size()))
                            .delayElement(Duration.ofMillis(1)));
            Ledger ledger = subscribe(HashFilter.<String>on(set).readAhead(4).linger(LINGER), Long.MAX_VALUE);
            send("a", "b", "c", "d", "e");
            pass(2);
            send("f");
            assertThat(chunkSizes).containsExactly(4);
            pass(9);
            assertThat(chunkSizes).containsExactly(4, 2);
            assertThat(ledger.emitted).hasSize(6);
        }

        @Test
        void aWorkerIsWokenOnlyForAChunkThatIsDue() {
            ManualScheduler worker = new ManualScheduler();
            Ledger ledger = subscribe(filter.runOn(worker), Long.MAX_VALUE);
            send("a", "b");
            worker.runTasks();
            pass(10);
            assertThat(ledger.emitted).isEmpty();
            worker.runTasks();
            assertThat(ledger.emitted).containsExactly("a", "b");
        }

        @Test
        void updateChainLingersToo() {
            sink.asFlux().transform(filter.updateChain()).subscribe();
            send("a");
            assertThat(keys.toList()).isEmpty();
            pass(10);
            assertThat(keys.toList()).containsExactly("a");
        }

        @Test
        void listsAndProcessOnceDoNotWait() {
            Ledger ledger = new Ledger(Long.MAX_VALUE);
            sink.asFlux()
                    .map(row -> List.of(row + " in a list"))
                    .transform(filter.filterBatchesRowwise())
                    .subscribe(ledger);
            sink.asFlux().transform(filter.processOnce(Mono::just)).subscribe(ledger);
            send("a");
            assertThat(ledger.emitted).containsExactly(List.of("a in a list"), "a");
        }
    }

    @Test
    void fullChunksStayOnTheSourcesThread() {
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        sink.asFlux()
                .transform(filter.linger(Duration.ofHours(1)).filterNotIn())
                .subscribe(row -> threads.add(Thread.currentThread()));
        IntStream.range(0, 100).forEach(i -> send("k" + i));
        sink.tryEmitComplete().orThrow();
        assertThat(threads).containsOnly(Thread.currentThread());
    }

    @Test
    void aLateChunkMayBlockOnlyIfItsSourceMay() {
        Flux<String> oneRow = Flux.just("a").concatWith(Flux.never());
        Flux<Boolean> nonBlocking =
                oneRow.transform(filter.filterNotIn()).map(row -> Schedulers.isInNonBlockingThread());

        assertThat(nonBlocking.blockFirst(PATIENCE)).isFalse();
        assertThat(nonBlocking.subscribeOn(Schedulers.single()).blockFirst(PATIENCE))
                .isTrue();
    }

    @Test
    void aSourceIsHeldToAChunkWhileTheTimersThreadIsStuckDownstream() {
        CountDownLatch stuck = new CountDownLatch(1);
        CountDownLatch released = new CountDownLatch(1);
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        Sinks.Many<String> buffering = Sinks.many().unicast().onBackpressureBuffer();
        ledger.watch(buffering.asFlux())
                .transform(filter.filterNotIn())
                .doOnNext(row -> {
                    stuck.countDown();
                    await(released);
                })
                .subscribe(ledger);
        List<String> rows = IntStream.range(0, 100).mapToObj(i -> "k" + i).toList();

        buffering.tryEmitNext(rows.get(0)).orThrow();
        await(stuck);
        SourceKind.push(buffering, rows.subList(1, 100), null);
        assertThat(ledger.taken).hasSize(4);

        released.countDown();
        eventually(() -> assertThat(ledger.terminals).containsExactly("complete"));
        assertThat(ledger.emitted).containsExactlyElementsOf(rows);
    }

    @Test
    void aSourceThatCannotWaitIsHeldUntilTheTimersRequestHasReachedIt() {
        Thread source = Thread.currentThread();
        AtomicBoolean requesting = new AtomicBoolean();
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        sink.asFlux()
                .doOnRequest(rows -> {
                    if (Thread.currentThread() != source && requesting.compareAndSet(false, true)) {
                        Ledger.spinUntil(() -> LockSupport.getBlocker(source) != null);
                    }
                })
                .transform(filter.filterNotIn())
                .subscribe(ledger);
        send("a");
        Ledger.spinUntil(requesting::get);

        send("b", "c", "d", "e");
        sink.tryEmitComplete().orThrow();
        assertThat(ledger.emitted).containsExactly("a", "b", "c", "d", "e");
    }

    @Test
    void aSourceThatCannotWaitNeverLacksDemandWhileItRacesTheTimer() {
        Ledger ledger = subscribe(filter.linger(Duration.ofNanos(1)), Long.MAX_VALUE);
        List<String> rows = IntStream.range(0, 30_000).mapToObj(i -> "k" + i).toList();
        rows.forEach(this::send);
        eventually(() -> assertThat(ledger.emitted.size()).isEqualTo(rows.size()));
        assertThat(List.copyOf(ledger.emitted)).isEqualTo(rows);
    }
}
