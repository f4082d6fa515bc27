package io.github.hashfilter.fiber.internal.simulation;

import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;

/**
 * What Reactor gets in place of one of its schedulers. A class that a scenario loads may keep it in a static field, so
 * it serves whichever run is in progress, and begins afresh in each.
 */
final class StandIn implements Scheduler {
    private record Binding(Scheduler stepped, TaskGroup tasks) {}

    private final Supplier<@Nullable Scheduler> current;
    private final boolean oneThread;
    private volatile @Nullable Binding binding;

    /** With {@code oneThread}, all its tasks run in order, whichever worker they were given to. */
    StandIn(Supplier<@Nullable Scheduler> current, boolean oneThread) {
        this.current = current;
        this.oneThread = oneThread;
    }

    private synchronized Binding bind() {
        Scheduler stepped = current.get();
        if (stepped == null) {
            throw new RejectedExecutionException("This scheduler was made during a Simulation, and works only in one");
        }
        Binding bound = binding;
        if (bound == null || bound.stepped != stepped) {
            Worker only = oneThread ? stepped.createWorker() : null;
            bound = new Binding(stepped, new TaskGroup(() -> only != null ? only : stepped.createWorker()));
            binding = bound;
        }
        return bound;
    }

    @Override
    public Disposable schedule(Runnable task) {
        return bind().tasks.schedule(task);
    }

    @Override
    public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
        return bind().tasks.schedule(task, delay, unit);
    }

    @Override
    public Disposable schedulePeriodically(Runnable task, long initialDelay, long period, TimeUnit unit) {
        return bind().tasks.schedulePeriodically(task, initialDelay, period, unit);
    }

    @Override
    public Worker createWorker() {
        return bind().tasks.newSerialGroup();
    }

    @Override
    public long now(TimeUnit unit) {
        return bind().stepped.now(unit);
    }

    @Override
    public void dispose() {
        if (current.get() != null) {
            bind().tasks.dispose();
        }
    }

    @Override
    public boolean isDisposed() {
        return current.get() == null || bind().tasks.isDisposed();
    }
}
