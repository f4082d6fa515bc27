package io.github.hashfilter.fiber.internal.worker;

import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;

/**
 * A delayed or periodic task. Its timer only puts it in its worker's queue. A periodic one keeps a fixed rate, and sets
 * its next timer only when a run has ended, so it never overlaps itself.
 */
final class TimedWorkerTask extends WorkerTask implements TaskExecutor.Timed {
    static final long ONCE = -1;

    private final TaskExecutor executor;
    private final long period;
    private long due;
    private volatile @Nullable Disposable timer;

    TimedWorkerTask(FiberWorker worker, Runnable task, long period) {
        super(worker, task);
        this.executor = worker.executor;
        this.period = period;
    }

    /** Counts and lists the task, so that a disposal can find it. */
    void register() {
        executor.work.add(!repeats());
        worker.timedTasks().add(this);
        executor.timedTasks.add(this);
        if (hasStopped()) {
            executor.timedTasks.remove(this);
        }
    }

    void start(long delay) {
        due = executor.clock.nanoTime() + delay;
        setTimer(delay);
    }

    private void setTimer(long delay) {
        if (delay <= 0) {
            fire();
            return;
        }
        // The slot is stored first, so that a timer that fires at once cannot be stored over its successor. A monitor
        // would do that too, but the clock may park, and on Java 21 would then pin the carrier.
        Disposable.Swap slot = Disposables.swap();
        timer = slot;
        slot.replace(executor.clock.after(delay, this::fire));
        if (hasStopped()) {
            cancelTimer();
        }
    }

    private void fire() {
        worker.enqueueDue(this);
    }

    private void cancelTimer() {
        Disposable current = timer;
        if (current != null) {
            current.dispose();
        }
    }

    @Override
    public boolean repeats() {
        return period != ONCE;
    }

    /** A run in progress ends by itself, and sees the shutdown then. */
    @Override
    public void stopRepeating() {
        if (repeats()) {
            tryDrop();
        }
    }

    @Override
    void onPendingAgain() {
        if (executor.isDisposed()) {
            tryDrop();
        } else {
            due += period;
            setTimer(due - executor.clock.nanoTime());
        }
    }

    @Override
    void onOver() {
        cancelTimer();
        worker.timedTasks().remove(this);
        executor.timedTasks.remove(this);
        executor.work.remove(!repeats());
    }
}
