package io.github.hashfilter.fiber;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.channel.spi.Parker;
import io.github.hashfilter.fiber.internal.publisher.FiberFlux;
import io.github.hashfilter.fiber.internal.publisher.FiberMono;
import io.github.hashfilter.fiber.internal.task.BodyTask;
import io.github.hashfilter.fiber.internal.task.Task;
import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import io.github.hashfilter.fiber.internal.time.Clock;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import io.github.hashfilter.fiber.internal.waiting.Waits;
import io.github.hashfilter.fiber.internal.worker.FiberWorker;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Scannable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Adds to a {@link TaskExecutor} the rest of a {@link FiberScheduler}: handles, workers and publishers. */
sealed class DefaultFiberScheduler extends TaskExecutor implements FiberScheduler, Scannable
        permits DefaultSteppedScheduler {
    DefaultFiberScheduler(String mode, Settings settings, Clock clock, @Nullable TurnDispatcher turns) {
        super(mode, settings, clock, turns);
    }

    @Override
    public final TaskHandle spawn(FiberTask task) {
        return DefaultTaskHandle.spawn(this, null, task);
    }

    @Override
    public final TaskHandle spawn(FiberTask task, String name) {
        return DefaultTaskHandle.spawn(this, requireNonNull(name, "name"), task);
    }

    @Override
    public final <T> Mono<T> mono(Callable<? extends @Nullable T> body) {
        return FiberMono.of(this, body);
    }

    @Override
    public final <T> Flux<T> flux(FluxBody<T> body) {
        requireNonNull(body, "body");
        return FiberFlux.of(this, out -> body.run(out::emit));
    }

    @Override
    public final Disposable schedule(Runnable task) {
        return DefaultTaskHandle.submit(new BodyTask(this, null, task));
    }

    @Override
    public final Disposable schedule(Runnable task, long delay, TimeUnit unit) {
        return delay <= 0 ? schedule(task) : createWorker().schedule(task, delay, unit);
    }

    @Override
    public final Disposable schedulePeriodically(Runnable task, long initialDelay, long period, TimeUnit unit) {
        return createWorker().schedulePeriodically(task, initialDelay, period, unit);
    }

    @Override
    public final Worker createWorker() {
        return new FiberWorker(this);
    }

    @Override
    public final long now(TimeUnit unit) {
        return clock.now(unit);
    }

    @Override
    public final long run() throws InterruptedException {
        runFor(Parker.FOREVER);
        return work.completed();
    }

    @Override
    public final long run(Duration timeout) throws InterruptedException, TimeoutException {
        if (!runFor(Waits.nanosOf(timeout))) {
            throw new TimeoutException(dump());
        }
        return work.completed();
    }

    /** Returns false on timeout. */
    boolean runFor(long nanos) throws InterruptedException {
        checkNotOwnFiber("run()");
        return work.changed.await(work::isDone, "run() of " + this, nanos);
    }

    @Override
    public final void init() {
        if (isDisposed()) {
            throw new IllegalStateException("A disposed scheduler cannot be initialized: " + this);
        }
    }

    @Override
    public final void close() {
        dispose();
        if (!isCalledByOwnTask()) {
            try {
                awaitEmpty();
            } catch (InterruptedException interrupt) {
                Thread.currentThread().interrupt();
            }
        }
    }

    void awaitEmpty() throws InterruptedException {
        work.changed.await(work::isEmpty, "close() of " + this);
    }

    @Override
    public boolean isRunning() {
        return !isDisposed();
    }

    @Override
    public final Optional<TaskState> taskState(long id) {
        return Optional.ofNullable(find(id)).map(DefaultTaskHandle::phaseOf);
    }

    @Override
    public final boolean cancelTask(long id) {
        Task task = find(id);
        return task != null && task.cancel();
    }

    @Override
    public final OptionalLong currentTask() {
        Task task = callingTask();
        return task == null ? OptionalLong.empty() : OptionalLong.of(task.id());
    }

    @Override
    @SuppressWarnings("rawtypes") // Scannable declares it so.
    public final @Nullable Object scanUnsafe(Attr key) {
        if (key == Attr.NAME) return toString();
        if (key == Attr.TERMINATED || key == Attr.CANCELLED) return isDisposed();
        if (key == Attr.BUFFERED) return taskCount();
        if (key == Attr.CAPACITY) return settings.maxConcurrency();
        return null;
    }
}
