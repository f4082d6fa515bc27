package io.github.hashfilter.fiber.internal.worker;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static reactor.test.util.RaceTestUtils.race;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.scheduler.Schedulers;

/** Where, when and in which order tasks run. */
class SchedulerContractTest extends OnEveryScheduler {
    @Test
    void tasksRunOnItsThreadsAndNeverOnTheTimerThread() throws Exception {
        for (var way : waysToSchedule()) {
            CompletableFuture<Boolean> ranThere = new CompletableFuture<>();
            Disposable task = way.apply(() -> ranThere.complete(onSubject()));
            assertThat(ranThere.get()).isTrue();
            task.dispose();
        }
    }

    @Test
    void aDelayedTaskIsNeverEarly() throws Exception {
        long start = scheduler.now(NANOSECONDS);
        drain(worker, 20);
        assertThat(scheduler.now(NANOSECONDS) - start).isGreaterThanOrEqualTo(20_000_000);
    }

    @Test
    void nowIsTheTimeOfDay() {
        long before = System.currentTimeMillis();
        assertThat(scheduler.now(MILLISECONDS)).isBetween(before, System.currentTimeMillis());
    }

    @Test
    void hugeDelaysAndPeriodsDoNotWrapAround() throws Exception {
        worker.schedule(runs::incrementAndGet, Long.MAX_VALUE, DAYS);
        worker.schedulePeriodically(runs::incrementAndGet, Long.MAX_VALUE, 1, DAYS);
        worker.schedulePeriodically(runs::incrementAndGet, 0, Long.MAX_VALUE, DAYS);
        drain(worker, 10);
        assertThat(runs).hasValue(1);
    }

    @Test
    void aWorkerKeepsEachSubmittersOrder() throws Exception {
        List<Integer> seen = new ArrayList<>();
        race(
                () -> IntStream.range(0, 5_000).forEach(i -> worker.schedule(() -> seen.add(i))),
                () -> IntStream.range(5_000, 10_000).forEach(i -> worker.schedule(() -> seen.add(i))));
        drain(worker, 0);
        assertThat(seen).hasSize(10_000);
        assertThat(seen.stream().filter(i -> i < 5_000).toList()).isSorted();
        assertThat(seen.stream().filter(i -> i >= 5_000).toList()).isSorted();
    }

    @Test
    void aWorkersTasksWaitInOrderBehindOneThatBlocks() throws Exception {
        holdWorkerUntilDone();
        List<Long> seen = new CopyOnWriteArrayList<>();
        worker.schedule(() -> seen.add(1 + done.getCount()));
        worker.schedule(() -> seen.add(2 + done.getCount()));
        done.countDown();
        drain(worker, 0);
        assertThat(seen).containsExactly(1L, 2L);
    }

    @Test
    void aTaskThatSchedulesItselfDoesNotGrowTheStack() throws Exception {
        worker.schedule(new Runnable() {
            @Override
            public void run() {
                if (runs.incrementAndGet() < 20_000) {
                    worker.schedule(this);
                } else {
                    done.countDown();
                }
            }
        });
        done.await();
        assertThat(handlerSawInterrupt).isNotDone();
    }

    @Test
    void theScheduleHookRunsOnceOnTheSubmittingThread() throws Exception {
        for (var way : waysToSchedule()) {
            List<Thread> hooked = new CopyOnWriteArrayList<>();
            CountDownLatch wrapperRan = new CountDownLatch(1);
            Schedulers.onScheduleHook(HOOK, task -> {
                hooked.add(Thread.currentThread());
                return wrapperRan::countDown;
            });
            Disposable task = way.apply(() -> {});
            wrapperRan.await();
            task.dispose();
            assertThat(hooked).containsExactly(Thread.currentThread());
        }
    }

    @Test
    void aFailureReachesTheHandlerAndTheWorkerGoesOn() throws Exception {
        worker.schedule(() -> {
            throw new IllegalStateException("expected");
        });
        drain(worker, 0);
        assertThat(handlerSawInterrupt).isCompletedWithValue(false);
    }

    @Test
    void aPeriodicTaskThatOverrunsDoesNotOverlapItself() throws Exception {
        AtomicInteger most = new AtomicInteger();
        CountDownLatch rounds = new CountDownLatch(10);
        scheduler.schedulePeriodically(
                () -> {
                    most.accumulateAndGet(runs.incrementAndGet(), Math::max);
                    LockSupport.parkNanos(1_000_000);
                    runs.decrementAndGet();
                    rounds.countDown();
                },
                0,
                1,
                NANOSECONDS);
        rounds.await();
        assertThat(most).hasValue(1);
    }
}
