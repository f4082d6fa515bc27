package io.github.hashfilter.fiber.internal.simulation;

import java.util.concurrent.TimeUnit;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** One of Reactor's schedulers within one run: a share of the stepped scheduler that can be disposed alone. */
final class SimulatedScheduler implements Scheduler {
    final Scheduler stepped;
    private final Backlog backlog = new Backlog();
    private final TaskGroup tasks;

    /** With {@code oneThread}, all its tasks run in order, whichever worker they were given to. */
    SimulatedScheduler(Scheduler stepped, boolean oneThread) {
        this.stepped = stepped;
        Worker only = oneThread ? stepped.createWorker() : null;
        this.tasks = new TaskGroup(backlog, () -> only != null ? only : stepped.createWorker());
    }

    @Override
    public Disposable schedule(Runnable task) {
        return tasks.schedule(task);
    }

    @Override
    public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
        return tasks.schedule(task, delay, unit);
    }

    @Override
    public Disposable schedulePeriodically(Runnable task, long initialDelay, long period, TimeUnit unit) {
        return tasks.schedulePeriodically(task, initialDelay, period, unit);
    }

    @Override
    public Worker createWorker() {
        return tasks.newSerialGroup();
    }

    @Override
    public long now(TimeUnit unit) {
        return stepped.now(unit);
    }

    @Override
    public void dispose() {
        tasks.dispose();
    }

    @Override
    public Mono<Void> disposeGracefully() {
        return backlog.drain();
    }

    @Override
    public boolean isDisposed() {
        return tasks.isDisposed() || backlog.isDraining();
    }
}
