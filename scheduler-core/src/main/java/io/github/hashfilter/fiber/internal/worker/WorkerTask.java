package io.github.hashfilter.fiber.internal.worker;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.fiber.internal.task.Cancellations;
import io.github.hashfilter.fiber.internal.task.Task;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.scheduler.Schedulers;

/**
 * A task that was scheduled on a worker. It goes from pending to running to over, or if it repeats, back to pending.
 *
 * <p>A worker's tasks share a fiber, so an interrupt must not outlive the task it was meant for. A disposer sends it
 * while the state is {@code INTERRUPTING}, and the fiber waits that state out before it clears the flag and goes on.
 */
class WorkerTask implements Disposable {
    private static final int PENDING = 0;
    private static final int RUNNING = 1;
    /** Still running, and not interrupted. */
    private static final int SELF_DISPOSED = 2;

    private static final int INTERRUPTING = 3;
    private static final int OVER = 4;
    private static final VarHandle STATE;

    static {
        try {
            STATE = MethodHandles.lookup().findVarHandle(WorkerTask.class, "state", int.class);
        } catch (ReflectiveOperationException e) {
            throw new ExceptionInInitializerError(e);
        }
    }

    final FiberWorker worker;
    private volatile int state;
    private @Nullable Runnable action;
    /** Published by the change to {@code RUNNING}. */
    private @Nullable Task fiber;

    WorkerTask(FiberWorker worker, Runnable task) {
        this.worker = worker;
        action = Schedulers.onSchedule(requireNonNull(task, "task"));
    }

    boolean repeats() {
        return false;
    }

    /** Called once, when it will never run again. */
    void onOver() {}

    /** Called when a run of a repeating task has ended. */
    void onPendingAgain() {}

    /** Runs the task unless it is over. */
    final void run(Task workerFiber) {
        fiber = workerFiber;
        if (!STATE.compareAndSet(this, PENDING, RUNNING)) {
            fiber = null;
            return;
        }
        // Checked after the change of state, so a worker's disposer either is seen here or sees this task running.
        boolean dropped = worker.dropsTasks();
        Throwable error = dropped ? null : runAction();
        boolean again = !dropped && repeats() && (error == null || worker.executor.repeatsFailedTasks());
        boolean undisturbed = STATE.compareAndSet(this, RUNNING, again ? PENDING : OVER);
        if (!undisturbed) {
            awaitDisposer();
        }
        Thread.interrupted();
        if (error != null && (undisturbed || !Cancellations.isCauseOf(error))) {
            workerFiber.executor.report(error, workerFiber);
            Thread.interrupted();
        }
        if (again && undisturbed) {
            onPendingAgain();
            return;
        }
        if (undisturbed && !dropped && error == null) {
            workerFiber.executor.work.completed(1);
        }
        release();
    }

    private void awaitDisposer() {
        while (state != OVER && !STATE.compareAndSet(this, SELF_DISPOSED, OVER)) {
            letOthersRun();
        }
    }

    private @Nullable Throwable runAction() {
        try {
            requireNonNull(action).run();
            return null;
        } catch (Throwable error) {
            return error;
        }
    }

    /** Ends the task if it is not running or over, and returns whether it did. */
    final boolean tryDrop() {
        boolean dropped = STATE.compareAndSet(this, PENDING, OVER);
        if (dropped) {
            release();
        }
        return dropped;
    }

    @Override
    public final void dispose() {
        stop(/* sparesCaller= */ true);
    }

    /** As {@link #dispose}, but a task that cancels itself is interrupted too. Returns whether it had yet to stop. */
    final boolean cancel() {
        boolean first = !hasStopped();
        stop(/* sparesCaller= */ false);
        awaitInterrupter();
        return first;
    }

    private void stop(boolean sparesCaller) {
        while (!tryDrop() && !hasStopped()) {
            interruptIf(RUNNING, sparesCaller);
        }
    }

    /** As {@link #dispose}, but it also interrupts a task that disposed itself earlier and went on. */
    final void shutDown() {
        dispose();
        // The task may be in the middle of disposing itself.
        awaitInterrupter();
        interruptIf(SELF_DISPOSED, /* sparesCaller= */ true);
    }

    private void awaitInterrupter() {
        while (state == INTERRUPTING) {
            letOthersRun();
        }
    }

    private void interruptIf(int expected, boolean sparesCaller) {
        if (STATE.compareAndSet(this, expected, INTERRUPTING)) {
            int next = OVER;
            Task workerFiber = requireNonNull(fiber);
            try {
                if (sparesCaller && workerFiber.isCurrent()) {
                    next = SELF_DISPOSED;
                } else {
                    workerFiber.interrupt();
                }
            } finally {
                state = next;
            }
            workerFiber.cancelForks();
        }
    }

    /** The thread that is waited for may be a virtual one that needs this carrier. */
    @SuppressWarnings("ThreadPriorityCheck")
    private static void letOthersRun() {
        Thread.yield();
    }

    /** Only the worker's fiber can reach a queued task, and it may be held up. It will drop the task when it does. */
    @Override
    public final boolean isDisposed() {
        return hasStopped() || worker.dropsTasks();
    }

    final boolean hasStopped() {
        return state >= SELF_DISPOSED;
    }

    private void release() {
        action = null;
        fiber = null;
        onOver();
    }
}
