package io.github.hashfilter.fiber.internal.worker;

import static io.github.hashfilter.fiber.Fixtures.blockUntilInterrupted;
import static io.github.hashfilter.fiber.Fixtures.until;
import static io.github.hashfilter.fiber.Fixtures.untilCollected;
import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.Mode;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;

/** How tasks, workers and the scheduler end. */
class SchedulerDisposalTest extends OnEveryScheduler {
    private final Semaphore gate = new Semaphore(0);

    @Test
    void aFinishedTaskIsDisposed() {
        for (var way : waysToScheduleOnce()) {
            until(way.apply(runs::incrementAndGet)::isDisposed);
        }
        assertThat(runs).hasValue(waysToScheduleOnce().size());
    }

    @Test
    void aTaskDisposedInTheQueueNeverRuns() throws Exception {
        holdWorkerUntilDone();
        worker.schedule(runs::incrementAndGet).dispose();
        worker.schedule(runs::incrementAndGet, 1, MILLISECONDS).dispose();
        done.countDown();
        drain(worker, 5);
        assertThat(runs).hasValue(0);
    }

    @Test
    void disposingARunningTaskInterruptsItAndNotTheNext() throws Exception {
        for (var way : waysToSchedule()) {
            Semaphore steps = new Semaphore(0);
            Disposable task = way.apply(() -> {
                steps.release();
                blockUntilInterrupted();
                steps.release();
            });
            steps.acquire();
            CompletableFuture<Boolean> nextSawInterrupt = new CompletableFuture<>();
            worker.schedule(
                    () -> nextSawInterrupt.complete(Thread.currentThread().isInterrupted()));
            task.dispose();
            steps.acquire();
            assertThat(nextSawInterrupt.get()).isFalse();
        }
    }

    @Test
    void aTaskThatDisposesItselfIsNotInterrupted() throws Exception {
        for (var way : waysToSchedule()) {
            CompletableFuture<Disposable> self = new CompletableFuture<>();
            CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
            self.complete(way.apply(() -> {
                self.join().dispose();
                interrupted.complete(Thread.currentThread().isInterrupted());
            }));
            assertThat(interrupted.get()).isFalse();
        }
    }

    @Test
    void aTaskThatDisposesItsWorkerLeavesNoInterruptForTheErrorHandler() throws Exception {
        holdWorkerUntilDone();
        worker.schedule(() -> {
            worker.dispose();
            throw new IllegalStateException("expected");
        });
        done.countDown();
        assertThat(handlerSawInterrupt.get()).isFalse();
    }

    @Test
    void disposeInterruptsATaskThatHadDisposedItself() throws Exception {
        CompletableFuture<Disposable> self = new CompletableFuture<>();
        self.complete(worker.schedule(() -> {
            self.join().dispose();
            begun.countDown();
            blockUntilInterrupted();
            done.countDown();
        }));
        begun.await();
        scheduler.dispose();
        assertThat(done.await(10, SECONDS)).isTrue();
    }

    @Test
    void aPeriodicTaskEndsWithItsWorker() throws Exception {
        // Reactor's own worker cannot stop a periodic task until the call that scheduled it has returned.
        holdWorkerUntilDone();
        CountDownLatch disposed = new CountDownLatch(1);
        worker.schedulePeriodically(
                () -> {
                    if (runs.incrementAndGet() == 3) {
                        worker.dispose();
                        disposed.countDown();
                    }
                },
                0,
                1,
                MILLISECONDS);
        done.countDown();
        disposed.await();
        drain(scheduler.createWorker(), 10);
        assertThat(runs).hasValue(3);
    }

    @Test
    void aDisposedWorkerDropsItsTasksAndRefusesMore() throws Exception {
        holdWorkerUntilDone();
        Disposable queued = worker.schedule(runs::incrementAndGet, 1, DAYS);
        worker.dispose();
        assertThat(worker.isDisposed()).isTrue();
        assertThat(queued.isDisposed()).isTrue();
        assertThatThrownBy(() -> worker.schedule(() -> {})).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void aWorkersTasksAreDisposedWithItAtOnce() throws Exception {
        List<Disposable> tasks = queueBehindATaskThatIgnoresInterrupts();
        try {
            assertThat(tasks).noneMatch(Disposable::isDisposed);
            worker.dispose();
            assertThat(tasks).allMatch(Disposable::isDisposed);
        } finally {
            gate.release();
        }
    }

    @Test
    void aSchedulersTasksAreDisposedWithItAtOnce() throws Exception {
        assumeFalse(kind.equals("REACTOR"), "Reactor's own scheduler does not go so far");
        List<Disposable> tasks = queueBehindATaskThatIgnoresInterrupts();
        try {
            tasks.add(scheduler.schedule(gate::acquireUninterruptibly));
            tasks.add(scheduler.schedule(runs::incrementAndGet, 1, DAYS));
            tasks.add(scheduler.schedulePeriodically(runs::incrementAndGet, 1, 1, DAYS));
            assertThat(tasks).noneMatch(Disposable::isDisposed);
            scheduler.dispose();
            assertThat(tasks).allMatch(Disposable::isDisposed);
        } finally {
            gate.release(2);
        }
    }

    @Test
    void aTaskIsDisposedAtOnceWhileItsFailureIsReported() throws Exception {
        assumeFalse(kind.equals("REACTOR"));
        FiberScheduler.Builder slowToHear = FiberScheduler.builder().onError(error -> {
            begun.countDown();
            gate.acquireUninterruptibly();
        });
        try (FiberScheduler own = Mode.valueOf(kind).start(slowToHear)) {
            Disposable task = own.schedule(() -> {
                throw new IllegalStateException("expected");
            });
            begun.await();
            task.dispose();
            boolean disposed = task.isDisposed();
            gate.release();
            assertThat(disposed).isTrue();
        }
    }

    private List<Disposable> queueBehindATaskThatIgnoresInterrupts() throws InterruptedException {
        List<Disposable> tasks = new ArrayList<>();
        tasks.add(worker.schedule(() -> {
            begun.countDown();
            gate.acquireUninterruptibly();
        }));
        begun.await();
        for (int i = 0; i < 10; i++) {
            tasks.add(worker.schedule(runs::incrementAndGet));
        }
        for (long delay : new long[] {1, DAYS.toMillis(1)}) {
            tasks.add(worker.schedule(runs::incrementAndGet, delay, MILLISECONDS));
            tasks.add(worker.schedulePeriodically(runs::incrementAndGet, delay, delay, MILLISECONDS));
        }
        return tasks;
    }

    @Test
    void aDisposedSchedulerRefusesEverything() {
        scheduler.dispose();
        assertThat(scheduler.isDisposed()).isTrue();
        for (var way : waysToSchedule()) {
            assertThatThrownBy(() -> way.apply(() -> {})).isInstanceOf(RejectedExecutionException.class);
        }
        assertThatThrownBy(scheduler::init).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aGracefulShutdownRunsWhatWasAcceptedAndStopsPeriodicTasks() throws Exception {
        holdWorkerUntilDone();
        worker.schedule(runs::incrementAndGet);
        worker.schedulePeriodically(() -> {}, 1, 1, MILLISECONDS);
        CompletableFuture<Void> shutdown = scheduler.disposeGracefully().toFuture();
        assertThat(shutdown).isNotDone();
        assertThatThrownBy(() -> scheduler.schedule(() -> {})).isInstanceOf(RejectedExecutionException.class);
        done.countDown();
        shutdown.get();
        assertThat(runs).hasValue(1);
    }

    @Test
    void cancelledTimersAndFinishedTasksAreLetGo() throws Exception {
        List<WeakReference<Object>> references = new ArrayList<>();
        for (var way : waysToScheduleOnce()) {
            references.add(new WeakReference<>(way.apply(runs::incrementAndGet)));
        }
        references.add(disposed(worker.schedule(() -> {}, 1, DAYS)));
        references.add(disposed(scheduler.schedule(() -> {}, 1, DAYS)));
        references.add(disposed(worker.schedulePeriodically(() -> {}, 1, 1, DAYS)));
        drain(worker, 2);
        untilCollected(references);
    }

    private static WeakReference<Object> disposed(Disposable task) {
        task.dispose();
        return new WeakReference<>(task);
    }
}
