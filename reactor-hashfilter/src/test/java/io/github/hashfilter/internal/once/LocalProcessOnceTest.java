package io.github.hashfilter.internal.once;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.ProcessOnceContract;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.UserSet;
import java.time.Duration;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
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
