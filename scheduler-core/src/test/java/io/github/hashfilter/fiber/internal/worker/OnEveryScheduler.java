package io.github.hashfilter.fiber.internal.worker;

import static io.github.hashfilter.fiber.Fixtures.unchecked;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Gives each test a scheduler in each mode, and Reactor's own parallel one, to prove that Reactor expects as much. */
@ParameterizedClass
@ValueSource(strings = {"REACTOR", "PARALLEL", "COOPERATIVE", "STEPPED"})
@Timeout(20)
abstract class OnEveryScheduler {
    static final String HOOK = "contract";

    final CompletableFuture<Boolean> handlerSawInterrupt = new CompletableFuture<>();
    final CountDownLatch begun = new CountDownLatch(1);
    final CountDownLatch done = new CountDownLatch(1);
    final AtomicInteger runs = new AtomicInteger();

    @Parameter
    String kind;

    Scheduler scheduler;
    Scheduler.Worker worker;

    @BeforeEach
    void start() {
        Runnable onError =
                () -> handlerSawInterrupt.complete(Thread.currentThread().isInterrupted());
        if (kind.equals("REACTOR")) {
            Schedulers.onHandleError(HOOK, (thread, error) -> onError.run());
            scheduler = Schedulers.newParallel("subject", 2, true);
        } else {
            scheduler = Mode.valueOf(kind)
                    .start(FiberScheduler.builder().name("subject").onError(error -> onError.run()));
        }
        scheduler.init();
        worker = scheduler.createWorker();
    }

    @AfterEach
    void dispose() {
        Schedulers.resetOnScheduleHook(HOOK);
        Schedulers.resetOnHandleError(HOOK);
        scheduler.dispose();
    }

    List<Function<Runnable, Disposable>> waysToScheduleOnce() {
        return List.of(
                scheduler::schedule,
                task -> scheduler.schedule(task, 1, MILLISECONDS),
                task -> scheduler.schedule(task, -1, MILLISECONDS),
                worker::schedule,
                task -> worker.schedule(task, 1, MILLISECONDS),
                task -> worker.schedule(task, 0, MILLISECONDS));
    }

    List<Function<Runnable, Disposable>> waysToSchedule() {
        List<Function<Runnable, Disposable>> ways = new ArrayList<>(waysToScheduleOnce());
        ways.add(task -> scheduler.schedulePeriodically(task, 1, 1, MILLISECONDS));
        ways.add(task -> worker.schedulePeriodically(task, 0, 1, MILLISECONDS));
        return ways;
    }

    void holdWorkerUntilDone() throws InterruptedException {
        worker.schedule(unchecked(() -> {
            begun.countDown();
            done.await();
        }));
        begun.await();
    }

    static void drain(Scheduler.Worker worker, long delayMillis) throws InterruptedException {
        CountDownLatch reached = new CountDownLatch(1);
        worker.schedule(reached::countDown, delayMillis, MILLISECONDS);
        reached.await();
    }

    static boolean onSubject() {
        return Thread.currentThread().getName().matches("subject(-\\d+)?");
    }
}
