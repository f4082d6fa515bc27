package io.github.hashfilter.fiber.internal.worker;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.fiber.internal.task.Task;
import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import io.github.hashfilter.fiber.internal.task.WorkCounter;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.varhandle.unpadded.MpscUnboundedVarHandleUnpaddedArrayQueue;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Exceptions;
import reactor.core.scheduler.Scheduler;

/**
 * Runs tasks in order on one fiber, which exists only while there are some.
 *
 * <p>A submitter counts its task in {@code backlog} and then queues it. The one who raises the count from zero starts
 * the fiber, and the fiber ends only when it has lowered the count to zero; so there is never a second fiber, nor a
 * task without one. While any immediate task is unfinished, the worker stands in the executor's {@link WorkCounter} for
 * them all.
 */
public final class FiberWorker implements Scheduler.Worker {
    private static final long IMMEDIATE = 1L << 32;
    private static final int CHUNK = 32;
    /** A parallel fiber that never waited would keep its carrier thread from all the others. */
    private static final int TASKS_BETWEEN_YIELDS = 1024;

    final TaskExecutor executor;
    private final MessagePassingQueue<WorkerTask> queue = new MpscUnboundedVarHandleUnpaddedArrayQueue<>(CHUNK);
    /** Immediate tasks in the high half, and all queued tasks in the low. */
    private final AtomicLong backlog = new AtomicLong();

    private final Set<TimedWorkerTask> timedTasks = ConcurrentHashMap.newKeySet();
    private volatile @Nullable WorkerTask running;
    private volatile boolean disposed;

    public FiberWorker(TaskExecutor executor) {
        this.executor = executor;
    }

    @Override
    public Disposable schedule(Runnable action) {
        WorkerTask task = new WorkerTask(this, action);
        if (isDisposed()) {
            throw Exceptions.failWithRejected();
        }
        boolean first = countImmediate();
        // Again, now that a shutdown would wait for the task. It is queued either way, since it has been counted.
        boolean refused = isDisposed() && task.tryDrop();
        enqueue(task, first);
        if (refused) {
            throw Exceptions.failWithRejected();
        }
        return task;
    }

    private boolean countImmediate() {
        while (true) {
            long before = backlog.get();
            boolean opens = before < IMMEDIATE;
            if (opens) {
                executor.work.add(true);
            }
            if (backlog.compareAndSet(before, before + IMMEDIATE + 1)) {
                return before == 0;
            }
            if (opens) {
                executor.work.remove(true);
            }
        }
    }

    @Override
    public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
        return delay <= 0 ? schedule(task) : scheduleTimed(task, unit.toNanos(delay), TimedWorkerTask.ONCE);
    }

    @Override
    public Disposable schedulePeriodically(Runnable task, long initialDelay, long period, TimeUnit unit) {
        return scheduleTimed(task, unit.toNanos(Math.max(0, initialDelay)), unit.toNanos(Math.max(0, period)));
    }

    private Disposable scheduleTimed(Runnable action, long delay, long period) {
        TimedWorkerTask task = new TimedWorkerTask(this, action, period);
        task.register();
        if (isDisposed()) {
            task.dispose();
            throw Exceptions.failWithRejected();
        }
        task.start(delay);
        return task;
    }

    void enqueueDue(TimedWorkerTask task) {
        enqueue(task, backlog.getAndIncrement() == 0);
    }

    private void enqueue(WorkerTask task, boolean first) {
        queue.offer(task);
        if (first) {
            executor.start(new WorkerFiber());
        }
    }

    Set<TimedWorkerTask> timedTasks() {
        return timedTasks;
    }

    boolean dropsTasks() {
        return disposed || executor.isCancelling();
    }

    @Override
    public void dispose() {
        disposed = true;
        timedTasks.forEach(TimedWorkerTask::dispose);
        disposeRunningTask();
    }

    private void disposeRunningTask() {
        WorkerTask task = running;
        if (task != null) {
            task.dispose();
        }
    }

    @Override
    public boolean isDisposed() {
        return disposed || executor.isDisposed();
    }

    /** The worker's fiber. Cancelling it cancels the task that it is running, and it goes on to the next. */
    private final class WorkerFiber extends Task {
        WorkerFiber() {
            super(FiberWorker.this.executor, null);
        }

        @Override
        protected void body() {
            int sinceYield = 0;
            long left = backlog.get();
            while (left != 0) {
                int tasks = Math.min((int) left, mostTasksInARow());
                long immediate = runTasks(tasks);
                left = backlog.addAndGet(-immediate * IMMEDIATE - tasks);
                if (immediate != 0 && left < IMMEDIATE) {
                    executor.work.remove(true);
                }
                sinceYield += tasks;
                if (left != 0 && (executor.turns != null || sinceYield >= TASKS_BETWEEN_YIELDS)) {
                    sinceYield = 0;
                    requireNonNull(parker()).yieldTurn();
                    left = backlog.get();
                }
            }
        }

        private int mostTasksInARow() {
            if (executor.turns == null) {
                return TASKS_BETWEEN_YIELDS;
            }
            // A shuffle must be able to put another fiber between any two tasks.
            return executor.turns.chance() != null ? 1 : Integer.MAX_VALUE;
        }

        private int runTasks(int count) {
            int immediate = 0;
            for (int i = 0; i < count; i++) {
                WorkerTask task = takeCounted();
                running = task;
                task.run(this);
                if (!(task instanceof TimedWorkerTask)) {
                    immediate++;
                }
            }
            running = null;
            return immediate;
        }

        /** A task is queued a moment after it is counted. */
        @SuppressWarnings("ThreadPriorityCheck")
        private WorkerTask takeCounted() {
            for (int attempt = 0; ; attempt++) {
                WorkerTask task = queue.relaxedPoll();
                if (task != null) {
                    return task;
                }
                if (attempt < 64) {
                    Thread.onSpinWait();
                } else {
                    Thread.yield();
                }
            }
        }

        @Override
        protected boolean isCounted() {
            return false;
        }

        @Override
        protected boolean holdsUpRun() {
            return backlog.get() >= IMMEDIATE;
        }

        @Override
        public boolean cancel() {
            WorkerTask task = running;
            return task != null && task.cancel();
        }

        @Override
        public void dispose() {
            disposeRunningTask();
        }

        @Override
        protected void shutDown() {
            WorkerTask task = running;
            if (task != null) {
                task.shutDown();
            }
        }
    }
}
