package io.github.hashfilter.fiber.internal.publisher;

import static io.github.hashfilter.fiber.Fixtures.PATIENCE;
import static io.github.hashfilter.fiber.Fixtures.until;
import static io.github.hashfilter.fiber.Fixtures.waitForever;
import static io.github.hashfilter.fiber.TaskState.WAITING;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.FiberTask;
import io.github.hashfilter.fiber.Fixtures;
import io.github.hashfilter.fiber.InEveryMode;
import io.github.hashfilter.fiber.TaskHandle;
import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

class MonoAndFluxTest extends InEveryMode {
    @Test
    void eachSubscriptionHasItsOwnFiber() {
        Mono<Long> id = scheduler.mono(() -> Fiber.current().id());
        assertThat(scheduler.taskCount()).isZero();
        StepVerifier.create(id.repeat(1)).expectNext(1L, 2L).verifyComplete();
        StepVerifier.create(scheduler.mono(() -> null)).verifyComplete();
    }

    @Test
    void aMonosValueWaitsForDemandAndIsDiscardedOnCancel() {
        Mono<Integer> one = scheduler.mono(() -> 1).doOnDiscard(Integer.class, log::add);
        Runnable untilEnded = () -> until(() -> scheduler.taskCount() == 0);
        StepVerifier.create(one, 0)
                .then(untilEnded)
                .thenRequest(1)
                .expectNext(1)
                .verifyComplete();
        StepVerifier.create(one, 0).then(untilEnded).thenCancel().verify(PATIENCE);
        scheduler.close();
        assertThat(log).containsExactly(1);
    }

    @Test
    void forksEmitOneAtATimeAndWithinDemand() {
        AtomicInteger inOnNext = new AtomicInteger();
        Flux<Integer> values = scheduler.flux(out -> Fiber.scope(scope -> {
            for (int i = 0; i < 200; i++) {
                int own = i;
                scope.fork(() -> {
                    out.emit(own);
                    return null;
                });
            }
            return null;
        }));
        Flux<Integer> watched = values.doOnNext(value -> {
            assertThat(inOnNext.incrementAndGet()).isOne();
            Fixtures.unchecked(Fiber::yield).run();
            inOnNext.decrementAndGet();
        });
        StepVerifier.create(watched, 7)
                .expectNextCount(7)
                .thenRequest(193)
                .expectNextCount(193)
                .expectComplete()
                .verify(PATIENCE);
    }

    @Test
    void aCancelFromAForksOnNextDoesNotInterruptTheSubscriber() throws Exception {
        Flux<Integer> values = scheduler.flux(out -> Fiber.scope(scope -> scope.fork(() -> {
            while (true) {
                out.emit(1);
            }
        })));
        values.take(1)
                .doOnComplete(() -> log.add(Thread.currentThread().isInterrupted()))
                .blockLast(PATIENCE);
        until(() -> scheduler.taskCount() == 0);
        assertThat(log).containsExactly(false);
    }

    @Test
    void aFailureGoesToTheSubscriberAlone() {
        StepVerifier.create(scheduler.mono(() -> {
                    throw new IOException();
                }))
                .verifyError(IOException.class);
        StepVerifier.create(scheduler.flux(out -> {
                    out.emit(1);
                    out.emit(null);
                }))
                .expectNext(1)
                .verifyError(NullPointerException.class);
    }

    @Test
    void emitWaitsForDemandAndDiscardsOnCancel() {
        CompletableFuture<TaskHandle> fiber = new CompletableFuture<>();
        Flux<Integer> numbers = scheduler.flux(out -> {
            fiber.complete(Fiber.current());
            for (int i = 0; i < 10; i++) {
                out.emit(i);
            }
        });
        StepVerifier.create(numbers.doOnDiscard(Integer.class, log::add), 2)
                .expectNext(0, 1)
                .then(() -> until(() -> fiber.join().state() == WAITING))
                .thenCancel()
                .verify(PATIENCE);
        assertEndsCancelled(fiber.join());
        assertThat(log).containsExactly(2);
    }

    @Test
    void aCancelFromOnNextInterruptsTheBodyAndNotTheSubscriber() {
        Flux<Integer> one = scheduler.flux(out -> {
            out.emit(1);
            waitForever();
        });
        one.take(1)
                .doOnComplete(() -> log.add(Thread.currentThread().isInterrupted()))
                .blockLast(PATIENCE);
        until(() -> scheduler.taskCount() == 0);
        assertThat(log).containsExactly(false);
    }

    @Test
    void aBodyThatBringsAboutItsOwnCancelEnds() {
        Disposable.Swap mono = Disposables.swap();
        Disposable.Swap flux = Disposables.swap();
        Channel<Integer> gate = Channel.bounded(1);
        Function<Disposable, FiberTask> body = own -> () -> {
            gate.receive();
            own.dispose();
            waitForever();
        };
        mono.update(scheduler
                .mono(() -> {
                    body.apply(mono).run();
                    return 1;
                })
                .subscribe(log::add));
        flux.update(scheduler.flux(out -> body.apply(flux).run()).subscribe(log::add));
        gate.close();
        until(() -> scheduler.taskCount() == 0);
        assertThat(log).isEmpty();
    }

    @Test
    void aShutdownFailsSubscribersNowAndLater() {
        Mono<Object> mono = scheduler.mono(() -> Fiber.await(Mono.never()));
        Flux<Object> flux = scheduler.flux(out -> waitForever());
        mono.subscribe(null, error -> log.add(error.getClass()));
        flux.subscribe(null, error -> log.add(error.getClass()));
        scheduler.close();
        assertThat(log).containsExactly(CancellationException.class, CancellationException.class);
        StepVerifier.create(mono).verifyError(RejectedExecutionException.class);
        StepVerifier.create(flux).verifyError(RejectedExecutionException.class);
    }
}
