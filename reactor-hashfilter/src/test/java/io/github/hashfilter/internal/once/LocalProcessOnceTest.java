package io.github.hashfilter.internal.once;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.ManualScheduler;
import io.github.hashfilter.testing.ProcessOnceContract;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.UserSet;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.reactivestreams.Publisher;
import reactor.core.Scannable;
import reactor.core.Scannable.Attr;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;
import reactor.test.scheduler.VirtualTimeScheduler;

class LocalProcessOnceTest extends ProcessOnceContract {
    @Override
    protected SharedSet<String> newSet() {
        return StringHashSet.create();
    }

    @Test
    void longRunOfRowsNeedsNoStack() {
        Flux<Integer> results = Flux.range(0, 100_000)
                .transform(HashFilter.on(set, (Integer i) -> "k" + i / 2).<Integer, Integer>processOnce(Mono::just));
        assertThat(results.count().block()).isEqualTo(50_000);
    }

    @Test
    void longLineOfFailingTakeOversNeedsNoStack() {
        SharedSet.Claim first = set.claim("a").block();
        for (int i = 0; i < 10_000; i++) {
            process("a", 1, row -> Mono.error(failure)).onErrorComplete().subscribe();
        }
        first.release().block();
        assertThat(handled).hasSize(10_000);
        assertFree("a");
    }

    @Test
    void wokenStreamDoesNotKeepTheThreadOfTheOneThatWokeIt() {
        Sinks.One<String> work = Sinks.one();
        CountDownLatch firstIsOut = new CountDownLatch(1);
        process("a", 1, row -> work.asMono()).subscribe(result -> firstIsOut.countDown());
        Flux<Row> blocking = Flux.fromIterable(Row.parse("a b")).doOnNext(row -> {
            if (row.position() == 1) {
                Ledger.await(firstIsOut);
            }
        });
        process(blocking, 1, ProcessOnceContract::echo).subscribe(ledger);
        work.tryEmitValue("a").orThrow();
        awaitEnd("complete");
        assertThat(ledger.emitted).containsExactly("b");
    }

    @Test
    void subscriberThatThrowsLeavesNoClaim() {
        Sinks.One<String> work = Sinks.one();
        process("a b", 2, row -> row.position() == 0 ? work.asMono() : Mono.<String>never())
                .subscribe(new Ledger(1) {
                    @Override
                    public void onNext(Object item) {
                        throw failure;
                    }
                });
        assertThatThrownBy(() -> work.tryEmitValue("a").orThrow()).isSameAs(failure);
        assertFree("b");
    }

    @Test
    void failingConfirmIsAnErrorAndFreesTheKey() {
        set = KeySet.builder(KeyCodec.strings()).memoryLimit(100_000).build();
        filter = HashFilter.on(set, Row::key);
        String tooLarge = "k".repeat(200_000);
        process(tooLarge, 1, row -> Mono.just("result")).subscribe(ledger);
        assertThat(ledger.terminals).singleElement().isInstanceOf(IllegalStateException.class);
        assertThat(ledger.emitted).isEmpty();
        assertThat(ledger.discarded).containsExactly("result");
        assertFree(tooLarge);
    }

    @Test
    void schedulerThatRefusesWorkEndsTheStream() {
        Scheduler scheduler = Schedulers.newSingle("refusing");
        filter = filter.runOn(scheduler);
        Sinks.Many<Row> rows = Sinks.many().unicast().onBackpressureBuffer();
        Ledger idle = new Ledger(0);
        process(rows.asFlux(), 1, ProcessOnceContract::echo).subscribe(idle);
        scheduler.dispose();
        rows.tryEmitNext(new Row(0, "a")).orThrow();
        assertThat(idle.terminals).singleElement().isInstanceOf(RejectedExecutionException.class);
        assertThat(idle.discarded).containsExactly(new Row(0, "a"));
    }

    @Test
    void resultsBehindAWaitingRowAreBoundedAndKeepTheirOrder() {
        SharedSet.Claim held = set.claim("a").block();
        AtomicInteger produced = new AtomicInteger();
        StepVerifier.withVirtualTime(() -> process(
                        "a b",
                        2,
                        row -> row.position() == 0
                                ? Flux.just(-1)
                                : Flux.range(0, 100_000).doOnNext(produced::set)))
                .expectSubscription()
                .expectNoEvent(Duration.ofSeconds(4))
                .then(() -> assertThat(produced).hasValueBetween(1_024, 1_100))
                .then(() -> held.release().subscribe())
                .expectNextSequence(IntStream.range(-1, 100_000).boxed().toList())
                .verifyComplete();
    }

    @Test
    void workThatRanAheadIsAskedForMoreOnlyOnceItsBacklogIsGone() {
        SharedSet.Claim held = set.claim("a").block();
        AtomicInteger produced = new AtomicInteger();
        Ledger slow = new Ledger(0);
        process("a b", 2, row -> Flux.range(1, 5_000).doOnNext(produced::set)).subscribe(slow);
        assertThat(produced).hasValue(1_024 + 32);
        held.confirm().block();
        slow.request(1_024);
        assertThat(produced).hasValue(1_024 + 32);
        assertThat(slow.emitted).hasSize(1_024);
        slow.request(1);
        assertThat(produced).hasValue(1_024 + 33);
        slow.subscription.cancel();
    }

    @Test
    void aCancelBetweenAMonosValueAndItsEndUndoesNothing() {
        process("a", 1, row -> Mono.fromDirect(echo(row).concatWith(Mono.never())))
                .subscribe(ledger);
        ledger.subscription.cancel();
        assertThat(ledger.emitted).containsExactly("a");
        assertThat(set.lookUp(List.of("a")).block()).containsExactly(true);
    }

    @Test
    void aResultThatComesAfterACancelIsDiscarded() {
        TestPublisher<String> work = TestPublisher.createNoncompliant(TestPublisher.Violation.DEFER_CANCELLATION);
        process("a", 1, row -> work).subscribe(ledger);
        ledger.subscription.cancel();
        work.next("late");
        assertThat(ledger.discarded).containsExactly("late");
    }

    @Test
    void aStreamWithinTheWorkStaysOnItsThread() {
        HashFilter<String> inner = HashFilter.on(StringHashSet.create());
        Set<Thread> requesters = ConcurrentHashMap.newKeySet();
        Flux<String> parts = Flux.just("x", "y").hide().doOnRequest(n -> requesters.add(Thread.currentThread()));
        assertThat(all(process("a", 1, row -> parts.transform(inner.<String, String>processOnce(Mono::just)))))
                .containsExactly("x", "y");
        assertThat(requesters).containsExactly(Thread.currentThread());
    }

    @Test
    void manyResultsPassAWaitingRowRatherThanDeadlock() {
        SharedSet.Claim a = set.claim("a").block();
        Function<Row, Publisher<String>> handler = row -> Flux.range(0, 5_000).map(i -> row.text());
        VirtualTimeScheduler time = VirtualTimeScheduler.getOrSet();
        try {
            // The stream has b and waits for a, whose holder goes on only when b is done.
            process("a b", 2, handler).subscribe(ledger);
            set.claim("b").switchIfEmpty(a.confirm().then(Mono.empty())).subscribe();
            assertThat(ledger.emitted).isEmpty();
            time.advanceTimeBy(Duration.ofSeconds(5));
        } finally {
            VirtualTimeScheduler.reset();
        }
        awaitEnd("complete");
        assertThat(ledger.emitted).hasSize(5_000).containsOnly("b");
        assertThat(ledger.rejected).containsExactly(new Row(0, "a"));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void resultsPassWaitingRowsOnDemandAndUpToTheLastWorkThatWasHeldBack(int secondsUntilBStarts) {
        SharedSet.Claim first = set.claim("first").block();
        SharedSet.Claim second = set.claim("second").block();
        Function<Row, Publisher<String>> handler = row -> row.text().equals("d")
                ? echo(row)
                : echo(row)
                        .repeat(1_999)
                        .delaySubscription(Duration.ofSeconds(row.text().equals("b") ? secondsUntilBStarts : 0));
        Ledger slow = new Ledger(10);
        VirtualTimeScheduler time = VirtualTimeScheduler.getOrSet();
        try {
            process("first second b c d", 5, handler).subscribe(slow);
            time.advanceTimeBy(Duration.ofSeconds(7));
        } finally {
            VirtualTimeScheduler.reset();
        }
        assertThat(slow.emitted).hasSize(10);
        first.confirm().block();
        slow.request(Long.MAX_VALUE);
        assertThat(slow.emitted).hasSize(4_000).startsWith("b").endsWith("c");
        second.confirm().block();
        assertThat(slow.emitted).hasSize(4_001).endsWith("d");
    }

    @Test
    void aLaterRowThatWaitsDoesNotLiftBackpressure() {
        AtomicInteger produced = new AtomicInteger();
        Sinks.Empty<Void> start = Sinks.empty();
        Ledger idle = new Ledger(0);
        process("a a", 2, row -> start.asMono().thenMany(Flux.range(1, 100).doOnNext(produced::set)))
                .subscribe(idle);
        start.tryEmitEmpty().orThrow();
        assertThat(produced).hasValue(32);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCancelOrAFailureLetsGoOfTheSourceAndTheWorker(boolean cancels) {
        ManualScheduler scheduler = new ManualScheduler();
        filter = filter.runOn(scheduler);
        TestPublisher<Row> rows = TestPublisher.create();
        process(rows.flux(), 1, row -> Mono.error(failure)).subscribe(ledger);
        rows.next(new Row(0, "a"));
        if (cancels) {
            ledger.subscription.cancel();
        }
        scheduler.runTasks();
        rows.assertCancelled();
        assertThat(scheduler.workerDisposed).isTrue();
        Scannable subscriber = Scannable.from(ledger.subscription);
        assertThat(subscriber.scan(Attr.TERMINATED)).isEqualTo(!cancels);
        assertThat(subscriber.scan(Attr.PREFETCH)).isEqualTo(1);
        assertThat(subscriber.scan(Attr.RUN_STYLE)).isEqualTo(Attr.RunStyle.ASYNC);
    }

    @Test
    void noWorkStartsUnderAClaimThatACancelOvertakes() {
        ManualScheduler scheduler = new ManualScheduler();
        filter = filter.runOn(scheduler);
        SharedSet.Claim held = set.claim("a").block();
        process("a", 1, ProcessOnceContract::echo).subscribe(ledger);
        scheduler.runTasks();
        held.release().block();
        ledger.subscription.cancel();
        scheduler.runTasks();
        assertThat(handled).isEmpty();
        assertThat(ledger.discarded).containsExactly(new Row(0, "a"));
        assertFree("a");
    }

    @Test
    void laterFailuresAreSuppressedByTheFirst() {
        Sinks.One<String> work = Sinks.one();
        Exception later = new IllegalArgumentException();
        process(
                        "a b c",
                        3,
                        row -> row.position() < 2
                                ? work.asMono()
                                : work.asMono().onErrorMap(first -> later))
                .subscribe(ledger);
        work.tryEmitError(failure).orThrow();
        assertThat(ledger.terminals).containsExactly(failure);
        assertThat(failure.getSuppressed()).containsExactly(later);
    }

    @Test
    void anErrorAfterACancelGoesToTheHook() {
        TestPublisher<Row> rows = TestPublisher.createNoncompliant(TestPublisher.Violation.DEFER_CANCELLATION);
        StepVerifier.create(process(rows.flux(), 1, ProcessOnceContract::echo).next())
                .then(() -> rows.next(new Row(0, "a")).error(failure))
                .expectNext("a")
                .expectComplete()
                .verifyThenAssertThat(Ledger.PATIENCE)
                .hasDroppedErrorWithMessage("handler");
    }

    @Test
    void backedSetHasClaimsToo() {
        filter = HashFilter.on(KeySet.backedBy(ConcurrentHashMap.<String>newKeySet()), Row::key);
        assertThat(all(process("a a b", 3, row -> echo(row).publishOn(Schedulers.parallel()))))
                .containsExactly("a", "b");
    }

    @Test
    void setWithoutClaimsIsRefusedByName() {
        filter = HashFilter.on(new UserSet(StringHashSet.create(), UnaryOperator.identity()), Row::key);
        StepVerifier.create(process("a", 1, ProcessOnceContract::echo))
                .verifyErrorSatisfies(error -> assertThat(error).hasMessageContainingAll("claim", "UserSet"));
    }
}
