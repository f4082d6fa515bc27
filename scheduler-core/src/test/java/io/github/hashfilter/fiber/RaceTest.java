package io.github.hashfilter.fiber;

import static io.github.hashfilter.fiber.Fixtures.HOUR;
import static io.github.hashfilter.fiber.Fixtures.PATIENCE;
import static io.github.hashfilter.fiber.Fixtures.unchecked;
import static io.github.hashfilter.fiber.Fixtures.until;
import static io.github.hashfilter.fiber.TaskState.CANCELLED;
import static io.github.hashfilter.fiber.TaskState.COMPLETED;
import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static reactor.test.util.RaceTestUtils.race;

import io.github.hashfilter.channel.Channel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;
import reactor.test.subscriber.TestSubscriber;

class RaceTest extends InEveryMode {
    private static final int ROUNDS = 300;

    @Test
    void cancelAgainstStartAndWakeUpGivesBackTheTurnAndThePlace() throws Exception {
        limitTo(1);
        for (int round = 0; round < ROUNDS; round++) {
            Channel<Integer> channel = Channel.bounded(1);
            AtomicInteger received = new AtomicInteger();
            TaskHandle task = scheduler.spawn(() -> {
                Fiber.yield();
                received.addAndGet(channel.receive(HOUR).value());
            });
            AtomicBoolean cancelled = new AtomicBoolean();
            race(() -> cancelled.set(task.cancel()), () -> channel.trySend(1));
            scheduler.spawn(() -> {}).join();
            until(task::isFinished);
            assertThat(task.state()).isEqualTo(cancelled.get() ? CANCELLED : COMPLETED);
            assertThat(received.get() + channel.size()).isOne();
        }
    }

    @Test
    void disposeAgainstTheEndOfATaskLeaksNoInterrupt() throws Exception {
        Scheduler.Worker worker = scheduler.createWorker();
        for (int round = 0; round < 5 * ROUNDS; round++) {
            Semaphore begun = new Semaphore(0);
            int spins = round;
            Disposable task = worker.schedule(() -> {
                begun.release();
                for (int i = 0; i < spins; i++) {
                    Thread.onSpinWait();
                }
            });
            CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
            CompletableFuture<Void> disposed = new CompletableFuture<>();
            worker.schedule(() -> {
                disposed.join();
                interrupted.complete(Thread.currentThread().isInterrupted());
            });
            begun.acquire();
            task.dispose();
            disposed.complete(null);
            assertThat(interrupted.get()).isFalse();
        }
    }

    /** Returns how many were accepted before the first refusal. */
    private static int submitEveryKind(FiberScheduler target, Runnable task) {
        Scheduler.Worker worker = target.createWorker();
        List<Runnable> submissions = List.of(
                () -> target.spawn(task::run),
                () -> worker.schedule(task),
                () -> worker.schedule(task, 1, NANOSECONDS),
                () -> target.schedule(task));
        int accepted = 0;
        try {
            worker.schedulePeriodically(() -> {}, 0, 1, MILLISECONDS);
            for (; accepted < 20; accepted++) {
                submissions.get(accepted % submissions.size()).run();
            }
            return accepted;
        } catch (RejectedExecutionException refused) {
            return accepted;
        }
    }

    @Test
    void everyTaskAcceptedDuringAGracefulShutdownRunsBeforeItCompletes() {
        for (int round = 0; round < ROUNDS; round++) {
            FiberScheduler target = mode.start(builder().maxConcurrency(round % 2 == 0 ? 2 : Integer.MAX_VALUE));
            AtomicInteger accepted = new AtomicInteger();
            AtomicInteger ran = new AtomicInteger();
            AtomicInteger ranByTheEnd = new AtomicInteger();
            race(() -> accepted.set(submitEveryKind(target, ran::incrementAndGet)), () -> {
                target.disposeGracefully().block(PATIENCE);
                ranByTheEnd.set(ran.get());
            });
            assertThat(ranByTheEnd).hasValue(accepted.get());
        }
    }

    @Test
    void closeAgainstSubmissionsLeavesNothingWaiting() {
        for (int round = 0; round < ROUNDS; round++) {
            FiberScheduler target = mode.start(builder().maxConcurrency(round % 2 == 0 ? 2 : Integer.MAX_VALUE));
            race(() -> submitEveryKind(target, unchecked(Fixtures::waitForever)), target::close);
            target.disposeGracefully().block(PATIENCE);
            assertThat(target.taskCount()).isZero();
        }
    }

    @Test
    void disposingAWorkerAgainstSubmissionsLeavesNoTimer() {
        for (int round = 0; round < ROUNDS; round++) {
            Scheduler.Worker worker = scheduler.createWorker();
            race(worker::dispose, () -> {
                try {
                    worker.schedule(() -> {}, 1, DAYS);
                    worker.schedule(unchecked(Fixtures::waitForever));
                    worker.schedulePeriodically(() -> {}, 0, 1, NANOSECONDS);
                } catch (RejectedExecutionException refused) {
                    assertThat(worker.isDisposed()).isTrue();
                }
            });
        }
        until(() -> scheduler.dump().endsWith("has 0 unfinished fiber(s)"));
    }

    @Test
    void cancelAgainstDemandDeliversOrDiscardsEachValueAndSparesTheCleanUp() {
        for (int round = 0; round < ROUNDS; round++) {
            AtomicInteger unaccounted = new AtomicInteger();
            TestSubscriber<Integer> subscriber =
                    TestSubscriber.builder().initialRequest(1).build();
            scheduler
                    .<Integer>flux(out -> {
                        try {
                            while (true) {
                                out.emit(unaccounted.incrementAndGet());
                            }
                        } finally {
                            log.add("cleaning");
                            Fiber.delay(Duration.ofNanos(1_000));
                            log.remove("cleaning");
                        }
                    })
                    .doOnNext(value -> unaccounted.decrementAndGet())
                    .doOnDiscard(Integer.class, value -> unaccounted.decrementAndGet())
                    .subscribe(subscriber);
            race(() -> subscriber.request(50), subscriber::cancel);
            until(() -> scheduler.taskCount() == 0);
            assertThat(unaccounted).hasValue(0);
            assertThat(log).isEmpty();
        }
    }

    @Test
    void cancelAgainstAMonosValueDeliversOrDiscardsIt() {
        AtomicInteger unaccounted = new AtomicInteger();
        for (int round = 0; round < 5 * ROUNDS; round++) {
            Disposable subscription = scheduler
                    .mono(unaccounted::incrementAndGet)
                    .doOnNext(value -> unaccounted.decrementAndGet())
                    .doOnDiscard(Integer.class, value -> unaccounted.decrementAndGet())
                    .subscribe();
            race(subscription::dispose, subscription::dispose);
        }
        scheduler.close();
        assertThat(unaccounted).hasValue(0);
    }
}
