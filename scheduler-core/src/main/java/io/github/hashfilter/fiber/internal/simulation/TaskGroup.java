package io.github.hashfilter.fiber.internal.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import reactor.core.Disposable;
import reactor.core.Exceptions;
import reactor.core.scheduler.Scheduler.Worker;

/** Tasks that are disposed together, without the workers that run them, which other groups may share. */
final class TaskGroup implements Worker {
    private static final int FIRST_SWEEP = 16;

    private final Backlog backlog;
    private final Supplier<Worker> workers;

    /** In order, so that a disposal repeats. Reactor's own composite goes by identity hash. */
    private final List<Disposable> members = new ArrayList<>();

    private int sweepAt = FIRST_SWEEP;
    private volatile boolean disposed;

    /** Each task goes to the next worker that the supplier gives. */
    TaskGroup(Backlog backlog, Supplier<Worker> workers) {
        this.backlog = backlog;
        this.workers = workers;
    }

    @Override
    public Disposable schedule(Runnable task) {
        return add(backlog.track(task, /* repeats= */ false, own -> nextWorker().schedule(own)));
    }

    @Override
    public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
        return add(backlog.track(task, /* repeats= */ false, own -> nextWorker().schedule(own, delay, unit)));
    }

    @Override
    public Disposable schedulePeriodically(Runnable task, long initialDelay, long period, TimeUnit unit) {
        return add(backlog.track(
                task, /* repeats= */ true, own -> nextWorker().schedulePeriodically(own, initialDelay, period, unit)));
    }

    /** A group within this one, whose tasks all go to one worker. */
    Worker newSerialGroup() {
        Worker worker = workers.get();
        return add(new TaskGroup(backlog, () -> worker));
    }

    private Worker nextWorker() {
        if (disposed) {
            throw Exceptions.failWithRejected();
        }
        return workers.get();
    }

    private <D extends Disposable> D add(D member) {
        synchronized (this) {
            if (members.size() == sweepAt) {
                members.removeIf(Disposable::isDisposed);
                sweepAt = Math.max(FIRST_SWEEP, 2 * members.size());
            }
            members.add(member);
        }
        if (disposed) {
            member.dispose();
        }
        return member;
    }

    @Override
    public void dispose() {
        disposed = true;
        List<Disposable> all;
        synchronized (this) {
            all = List.copyOf(members);
            members.clear();
        }
        all.forEach(Disposable::dispose);
    }

    @Override
    public boolean isDisposed() {
        return disposed;
    }
}
