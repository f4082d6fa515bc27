package io.github.hashfilter.fiber;

import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import io.github.hashfilter.fiber.internal.time.RealClock;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.util.Logger;
import reactor.util.Loggers;

/** Gives Reactor a parallel fiber scheduler for its shared {@code boundedElastic()}. */
final class ElasticFibers implements Schedulers.Factory {
    private static final Logger LOG = Loggers.getLogger(FiberScheduler.class);
    private static final String NAME = "fiberElastic";

    private final @Nullable ClassLoader contextLoader = Thread.currentThread().getContextClassLoader();

    /** Reactor also calls this for a user's own scheduler, whose limits may guard something. The name tells which. */
    @Override
    public Scheduler newBoundedElastic(int threadCap, int queuedTaskCap, ThreadFactory threads, int ttlSeconds) {
        return threads instanceof Supplier<?> name && "boundedElastic".equals(name.get())
                ? fibers()
                : Schedulers.Factory.super.newBoundedElastic(threadCap, queuedTaskCap, threads, ttlSeconds);
    }

    /** Called in place of the other when Reactor's own setting for virtual threads is on. */
    @Override
    public Scheduler newThreadPerTaskBoundedElastic(int threadCap, int queuedTaskCap, ThreadFactory threads) {
        return fibers();
    }

    private Scheduler fibers() {
        TaskExecutor.Settings settings = new TaskExecutor.Settings(
                NAME,
                Integer.MAX_VALUE,
                ElasticFibers::tellReactor,
                LOG,
                /* repeatsFailedTasks= */ true,
                contextLoader);
        return new DefaultFiberScheduler("parallel", settings, new RealClock(NAME), null);
    }

    /** Only a task of Reactor's own can reach the hooks of {@code Schedulers.onHandleError}, so one fails here. */
    private static void tellReactor(Throwable failure) {
        Thread.currentThread()
                .setUncaughtExceptionHandler((thread, error) -> LOG.error("A task on " + thread + " failed", error));
        Schedulers.fromExecutor(Runnable::run).schedule(() -> {
            throw Exceptions.propagate(failure);
        });
    }
}
