package io.github.hashfilter.fiber;

import static io.github.hashfilter.fiber.Fixtures.unchecked;
import static io.github.hashfilter.fiber.Fixtures.until;
import static io.github.hashfilter.fiber.Fixtures.untilCollected;
import static io.github.hashfilter.fiber.Fixtures.waitForever;
import static io.github.hashfilter.fiber.TaskState.CANCELLED;
import static io.github.hashfilter.fiber.TaskState.FAILED;
import static io.github.hashfilter.fiber.TaskState.WAITING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.hashfilter.channel.Channel;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;

class ScopeTest extends InEveryMode {
    private final IOException first = new IOException("first");
    private final IOException second = new IOException("second");
    private final AtomicInteger waiting = new AtomicInteger();

    private void inFiber(FiberTask test) throws Exception {
        scheduler.spawn(test).join();
    }

    /** Waits until it is cancelled, and takes its time over ending. */
    private Callable<Void> waiter(String name) {
        return () -> {
            try {
                waiting.incrementAndGet();
                waitForever();
                return null;
            } finally {
                Fiber.delay(Duration.ofMillis(2));
                log.add(name);
            }
        };
    }

    private Callable<Void> failsOnceWaiting(int waiters, Exception failure) {
        return () -> {
            while (waiting.get() < waiters) {
                Fiber.yield();
            }
            throw failure;
        };
    }

    private Callable<Void> failsWhenCancelled(Exception failure) {
        return () -> {
            assertThatThrownBy(waiter("clean-up")::call).isInstanceOf(InterruptedException.class);
            throw failure;
        };
    }

    @Test
    void itReturnsTheBodysResultOnceEveryForkHasEnded() throws Exception {
        inFiber(() -> {
            Thread owner = Thread.currentThread();
            int sum = Fiber.scope(scope -> {
                assertThat(Thread.currentThread()).isSameAs(owner);
                Fork<Integer> two = scope.fork(() -> 2);
                Fork<Integer> three = scope.fork(() -> 3);
                scope.fork(() -> {
                    Fiber.delay(Duration.ofMillis(5));
                    return scope.fork(() -> log.add("forked by a fork that no one joins"));
                });
                assertThat(scope.fork(() -> null).join()).isNull();
                return two.join() + three.join();
            });
            assertThat(sum).isEqualTo(5);
            assertThat(log).hasSize(1);
            assertThat(scheduler.taskCount()).isOne();
        });
    }

    @Test
    void aFailureCancelsTheRestAndTheBodyButNotTheOwner() throws Exception {
        inFiber(() -> {
            assertThatThrownBy(() -> Fiber.scope(scope -> {
                        scope.fork(waiter("sibling"));
                        scope.fork(failsWhenCancelled(second));
                        scope.fork(failsOnceWaiting(3, first));
                        return waiter("body").call();
                    }))
                    .isSameAs(first);
            assertThat(first.getSuppressed()).containsExactly(second);
            assertThat(log).containsExactlyInAnyOrder("sibling", "clean-up", "body");
            Fiber.delay(Duration.ofMillis(1));
        });
    }

    @Test
    void aFailureOfTheBodyCancelsTheForks() throws Exception {
        inFiber(() -> {
            assertThatThrownBy(() -> Fiber.scope(scope -> {
                        scope.fork(waiter("fork"));
                        return failsOnceWaiting(1, first).call();
                    }))
                    .isSameAs(first)
                    .hasNoSuppressedExceptions();
            assertThat(log).containsExactly("fork");
        });
    }

    @Test
    void aFailureIsThrownThoughTheBodyNeverWaitsAgainAndLeavesNoInterrupt() throws Exception {
        inFiber(() -> {
            Error error = new AssertionError("an error, not an exception");
            assertThatThrownBy(() -> Fiber.scope(scope -> {
                        Fork<Object> failing = scope.fork(() -> {
                            throw error;
                        });
                        assertThatThrownBy(failing::join).isInstanceOf(InterruptedException.class);
                        log.add(catchThrowable(failing::join));
                        log.add(failing.handle().state());
                        log.add(catchThrowable(scope.fork(() -> log.add("too late"))::join));
                        Thread.currentThread().interrupt();
                        return "ignored";
                    }))
                    .isSameAs(error)
                    .hasNoSuppressedExceptions();
            assertThat(Thread.interrupted()).isFalse();
            assertThat(log).hasSize(3).element(1).isEqualTo(FAILED);
            assertThat((Throwable) log.get(0))
                    .isInstanceOf(CancellationException.class)
                    .hasCause(error);
            assertThat(log.get(2)).isInstanceOf(CancellationException.class);
        });
    }

    @Test
    void cancellingTheOwnerCancelsThemAllWhetherOrNotTheBodyHasEnded() {
        for (boolean bodyWaits : List.of(true, false)) {
            log.clear();
            waiting.set(0);
            TaskHandle owner = scheduler.spawn(() -> log.add(catchThrowable(() -> Fiber.scope(outer -> {
                        outer.fork(() -> Fiber.scope(inner -> inner.fork(waiter("grandchild"))));
                        outer.fork(waiter("child"));
                        if (bodyWaits) {
                            waitForever();
                        }
                        return null;
                    }))
                    .getClass()));
            until(() -> waiting.get() == 2);
            owner.cancel();
            assertEndsCancelled(owner);
            assertThat(log).containsOnly("grandchild", "child", InterruptedException.class);
            assertThat(log).last().isEqualTo(InterruptedException.class);
        }
    }

    @Test
    void aBodyThatIgnoresTheCancelStillLosesItsForks() {
        TaskHandle owner = scheduler.spawn(() -> log.add(catchThrowable(() -> Fiber.scope(scope -> {
            Fork<Void> fork = scope.fork(waiter("fork"));
            assertThatThrownBy(waiter("body")::call).isInstanceOf(InterruptedException.class);
            return log.add(catchThrowable(fork::join));
        }))));
        until(() -> waiting.get() == 2);
        owner.cancel();
        assertEndsCancelled(owner);
        assertThat(log.get(2)).isInstanceOf(CancellationException.class);
        assertThat(log.get(3)).isInstanceOf(InterruptedException.class);
    }

    @Test
    void aCancelThatComesWithAFailureIsNotLost() {
        TaskHandle owner = scheduler.spawn(() -> {
            Throwable thrown = catchThrowable(() -> Fiber.scope(scope -> scope.fork(failsWhenCancelled(first))));
            log.add(thrown);
            log.add(Thread.interrupted());
        });
        until(() -> waiting.get() == 1);
        owner.cancel();
        assertEndsCancelled(owner);
        assertThat(log).containsExactly("clean-up", first, true);
    }

    @Test
    void aPlainInterruptOfTheOwnerCancelsTheForks() throws Exception {
        CompletableFuture<Thread> thread = new CompletableFuture<>();
        TaskHandle owner = scheduler.spawn(() -> {
            thread.complete(Thread.currentThread());
            assertThatThrownBy(() -> Fiber.scope(scope -> scope.fork(waiter("fork"))))
                    .isInstanceOf(InterruptedException.class);
        });
        until(() -> waiting.get() == 1);
        thread.get().interrupt();
        owner.join();
        assertThat(log).containsExactly("fork");
    }

    @Test
    void disposingAWorkersTaskCancelsItsScopeAndNotTheNextTasks() throws Exception {
        Scheduler.Worker worker = scheduler.createWorker();
        Disposable task = worker.schedule(unchecked(() -> Fiber.scope(scope -> scope.fork(waiter("fork")))));
        worker.schedule(unchecked(
                () -> log.add(Fiber.scope(scope -> scope.fork(() -> "next").join()))));
        until(() -> waiting.get() == 1);
        task.dispose();
        until(() -> log.size() == 2);
        assertThat(log).containsExactly("fork", "next");
    }

    @Test
    void aShutdownThatHasOnlyReachedTheForksInterruptsTheirOwnerOnce() throws Exception {
        for (boolean joins : List.of(false, true)) {
            checkShutdownOfScope(joins, task -> scheduler.schedule(task));
            checkShutdownOfScope(joins, task -> scheduler.createWorker().schedule(task));
        }
    }

    /** A shutdown cancels forks before their owner. A listener holds it up between the two. */
    private void checkShutdownOfScope(boolean joins, Consumer<Runnable> start) throws Exception {
        limitTo(1);
        CompletableFuture<Fork<?>> forked = new CompletableFuture<>();
        CompletableFuture<Void> forkCancelled = new CompletableFuture<>();
        CompletableFuture<Throwable> thrown = new CompletableFuture<>();
        CompletableFuture<Void> disposed = new CompletableFuture<>();
        start.accept(() -> {
            thrown.complete(catchThrowable(() -> Fiber.scope(scope -> {
                Fork<?> fork = scope.fork(() -> log.add("ran"));
                forked.complete(fork);
                forkCancelled.get();
                return joins ? fork.join() : "all done";
            })));
            disposed.join();
            if (Thread.interrupted()) {
                log.add("interrupted again");
            }
        });
        forked.get().handle().completion().subscribe(null, cancelled -> {
            forkCancelled.complete(null);
            thrown.join();
        });
        scheduler.dispose();
        disposed.complete(null);
        until(() -> scheduler.taskCount() == 0);
        assertThat(thrown.get()).isInstanceOf(InterruptedException.class);
        assertThat(log).isEmpty();
    }

    @Test
    void cancellingOneForkLeavesTheRest() throws Exception {
        inFiber(() -> assertThat(Fiber.<String>scope(scope -> {
                    Fork<Void> unwanted = scope.fork(waiter("unwanted"));
                    unwanted.handle().cancel();
                    assertThatThrownBy(unwanted::join).isInstanceOf(CancellationException.class);
                    assertThat(unwanted.handle().state()).isEqualTo(CANCELLED);
                    return scope.fork(() -> "wanted").join();
                }))
                .isEqualTo("wanted"));
    }

    @Test
    void anInnerScopesFailureMayBeCaught() throws Exception {
        inFiber(() -> Fiber.scope(outer -> {
            Channel<String> word = Channel.bounded(1);
            Fork<String> bystander = outer.fork(() -> word.receive().value());
            assertThatThrownBy(() -> Fiber.scope(
                            inner -> inner.fork(failsOnceWaiting(0, first)).join()))
                    .isSameAs(first);
            word.send("unharmed");
            return assertThat(bystander.join()).isEqualTo("unharmed");
        }));
    }

    @Test
    void anOuterScopesFailureEndsAnInnerOneOnTheSameFiber() throws Exception {
        inFiber(() -> {
            assertThatThrownBy(() -> Fiber.scope(outer -> {
                        outer.fork(failsOnceWaiting(2, first));
                        return Fiber.scope(inner -> {
                            inner.fork(waiter("inner"));
                            return inner.fork(failsWhenCancelled(second));
                        });
                    }))
                    .isSameAs(first);
            assertThat(first.getSuppressed()).containsExactly(second);
            assertThat(log).containsExactlyInAnyOrder("inner", "clean-up");
            assertThat(Thread.interrupted()).isFalse();
        });
    }

    @Test
    void scopesNestDeeperThanAStack() {
        TaskHandle owner = scheduler.spawn(() -> nest(mode == Mode.PARALLEL ? 10_000 : 100));
        until(() -> waiting.get() == 1);
        owner.cancel();
        assertEndsCancelled(owner);
        assertThat(log).containsExactly("deepest");
    }

    private Object nest(int depth) throws Exception {
        return depth == 0 ? waiter("deepest").call() : Fiber.scope(scope -> scope.fork(() -> nest(depth - 1)));
    }

    @Test
    void aForkAfterTheEndIsRefused() throws Exception {
        inFiber(() -> {
            Scope ended = Fiber.scope(scope -> scope);
            assertThatThrownBy(() -> ended.fork(() -> log.add("ran")))
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("had ended");
            assertThat(scheduler.taskCount()).isOne();
        });
        assertThat(log).isEmpty();
    }

    @Test
    void aForkFromOutsideThatRacesTheEndIsRefusedOrWaitedFor() throws Exception {
        for (int round = 0; round < 200; round++) {
            CompletableFuture<Scope> leaked = new CompletableFuture<>();
            AtomicInteger ran = new AtomicInteger();
            AtomicInteger ranByTheEnd = new AtomicInteger();
            int yields = round % 4;
            TaskHandle owner = scheduler.spawn(() -> {
                Fiber.scope(scope -> {
                    leaked.complete(scope);
                    for (int i = 0; i < yields; i++) {
                        Fiber.yield();
                    }
                    return null;
                });
                ranByTheEnd.set(ran.get());
            });
            boolean accepted = catchThrowable(() -> leaked.get().fork(ran::incrementAndGet)) == null;
            owner.join();
            assertThat(ranByTheEnd).hasValue(accepted ? 1 : 0);
        }
    }

    @Test
    void aForkThatTheSchedulerRefusesFailsTheScope() throws Exception {
        inFiber(() -> assertThatThrownBy(() -> Fiber.scope(scope -> {
                    scheduler.disposeGracefully().subscribe();
                    return scope.fork(() -> log.add("ran"));
                }))
                .isInstanceOf(RejectedExecutionException.class));
    }

    @Test
    void theDumpShowsWhoBelongsToWhom() {
        CompletableFuture<TaskHandle> fork = new CompletableFuture<>();
        TaskHandle owner = scheduler.spawn(
                () -> Fiber.scope(
                        scope -> fork.complete(scope.fork(waiter("fork")).handle())),
                "boss");
        until(() -> fork.join().state() == WAITING && owner.state() == WAITING);
        assertThat(scheduler.dump())
                .contains("#1 \"boss\" WAITING on the end of its scope")
                .contains("#2 \"task-2\", a fork of #1 \"boss\", WAITING on Fiber.await");
    }

    @Test
    void aScopeOfAHundredThousandForksKeepsNothingOfThem() throws Exception {
        List<WeakReference<Object>> references = new CopyOnWriteArrayList<>();
        AtomicLong sum = new AtomicLong();
        CompletableFuture<Scope> kept = new CompletableFuture<>();
        inFiber(() -> kept.complete(Fiber.scope(scope -> {
            for (int i = 1; i <= 100_000; i++) {
                int own = i;
                TaskHandle fork = scope.fork(() -> sum.addAndGet(own)).handle();
                if (i % 1_000 == 0) {
                    references.add(new WeakReference<>(fork));
                }
            }
            return scope;
        })));
        assertThat(sum).hasValue(5_000_050_000L);
        untilCollected(references);
        assertThat(kept).isDone();
    }

    @Test
    void aLongLivedScopeKeepsNothingOfItsFinishedForks() throws Exception {
        CompletableFuture<Scope> open = new CompletableFuture<>();
        TaskHandle owner = scheduler.spawn(() -> Fiber.scope(scope -> {
            open.complete(scope);
            waitForever();
            return null;
        }));
        untilCollected(resultsAndHandlesOfForksIn(open.get()));
        assertThat(owner.isFinished()).isFalse();
    }

    private static List<WeakReference<Object>> resultsAndHandlesOfForksIn(Scope scope) throws InterruptedException {
        List<WeakReference<Object>> references = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            Fork<Object> fork = scope.fork(Object::new);
            references.add(new WeakReference<>(fork.join()));
            references.add(new WeakReference<>(fork.handle()));
        }
        return references;
    }

    @Test
    void outsideAFiberItIsRefused() {
        assertThatThrownBy(() -> Fiber.scope(scope -> 1))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("Fiber.scope must be called inside a fiber");
    }
}
