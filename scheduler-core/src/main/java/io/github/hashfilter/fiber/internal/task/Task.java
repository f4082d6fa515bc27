package io.github.hashfilter.fiber.internal.task;

import io.github.hashfilter.fiber.internal.turn.Schedulable;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import io.github.hashfilter.fiber.internal.waiting.Notifier;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * One fiber, in any mode. It gets its thread at its first turn.
 *
 * <p>Its <em>phase</em> (ready, running, waiting) belongs to the {@link TurnDispatcher}, or with none, to its own
 * thread. Its <em>life</em> (begun, cancelled, body ended) is guarded by its monitor: an interrupt is sent only under
 * it and before the body has ended, so none can reach the error handler or a listener. Its <em>outcome</em> is set
 * once, after that.
 */
public abstract class Task extends Schedulable implements Runnable {
    /** How a task ended. */
    public enum Outcome {
        COMPLETED,
        FAILED,
        CANCELLED
    }

    public final TaskExecutor executor;
    private final long id;
    private final @Nullable String name;
    /** Notifies once, when the outcome is set. Made at first need, since few tasks are waited for. */
    private volatile @Nullable Notifier ended;

    /** The innermost scope that is open on this fiber. Changed under the monitor. */
    volatile @Nullable TaskScope openScope;

    /** The API's handle on this task. Set before it starts, or else by its own thread. */
    public @Nullable Object handle;

    private volatile @Nullable FiberParker parker;
    private volatile boolean cancelled;
    private volatile boolean cancelledTooLate;
    private boolean interruptSent;
    private boolean bodyEnded;
    private volatile @Nullable Outcome outcome;
    private @Nullable Throwable failure;

    protected Task(TaskExecutor executor, @Nullable String name) {
        this.executor = executor;
        this.id = executor.nextId();
        this.name = name;
    }

    protected abstract void body() throws Exception;

    /** Runs once the outcome is set, before anyone who waits for it. */
    protected void afterEnd(Outcome state, @Nullable Throwable error) {}

    /** Whether a failure goes to the scheduler's handler. */
    protected boolean reportsFailure() {
        return true;
    }

    /** Tells of a failure, before the outcome is set. */
    protected void report(Throwable error) {
        executor.report(error, this);
    }

    /** Whether {@code run()} waits for it and counts it. */
    protected boolean isCounted() {
        return true;
    }

    /** Whether {@code run()} waits for it, or for work that it stands for. */
    protected boolean holdsUpRun() {
        return true;
    }

    @Override
    public final void resume() {
        FiberParker begun = parker;
        if (begun != null) {
            LockSupport.unpark(begun.thread());
        } else {
            executor.starter.startThread(name, this);
        }
    }

    @Override
    public final void alert() {
        FiberParker begun = parker;
        if (begun != null) {
            begun.alert();
        }
    }

    /** All that its thread does. */
    @Override
    public final void run() {
        FiberParker own = FiberParker.installFor(this);
        try {
            if (begin(own)) {
                end(runBody());
            }
        } finally {
            own.uninstall();
            executor.starter.leave(this);
        }
    }

    private boolean begin(FiberParker own) {
        synchronized (this) {
            if (bodyEnded) {
                return false;
            }
            parker = own;
        }
        phase = Phase.RUNNING;
        return true;
    }

    private @Nullable Throwable runBody() {
        try {
            body();
            return null;
        } catch (Throwable error) {
            return error;
        } finally {
            synchronized (this) {
                bodyEnded = true;
            }
            Thread.interrupted();
        }
    }

    private void end(@Nullable Throwable error) {
        if (error != null && (cancelled ? !Cancellations.isCauseOf(error) : reportsFailure())) {
            report(error);
        }
        Outcome state = cancelled ? Outcome.CANCELLED : error != null ? Outcome.FAILED : Outcome.COMPLETED;
        failure = error;
        executor.forget(this, state);
        outcome = state;
        try {
            afterEnd(state, error);
        } catch (Throwable listenerError) {
            executor.report(listenerError, this);
        } finally {
            try {
                Notifier listeners = ended;
                if (listeners != null) {
                    listeners.notifyListeners();
                }
            } finally {
                executor.finished(this);
            }
        }
    }

    public boolean cancel() {
        return cancel(true);
    }

    public void dispose() {
        if (!cancelled) {
            cancel(!isCurrent());
        }
    }

    /** As {@link #dispose}, but it also interrupts a task that disposed itself earlier and went on. */
    protected void shutDown() {
        cancel(!isCurrent());
    }

    private boolean cancel(boolean interrupt) {
        boolean first = cancelAlone(interrupt);
        cancelForks();
        return first;
    }

    /** Leaves its forks to the caller. */
    final boolean cancelAlone(boolean interrupt) {
        synchronized (this) {
            if (bodyEnded) {
                cancelledTooLate = true;
                return false;
            }
            boolean first = !cancelled;
            cancelled = true;
            if (parker != null) {
                if (interrupt && !interruptSent) {
                    interruptSent = true;
                    interrupt();
                }
                return first;
            }
            bodyEnded = true;
        }
        executor.starter.withdraw(this);
        executor.onCallersThread(() -> end(null));
        return true;
    }

    /** Ends a task that was never accepted, with no signal. Returns false if a cancel has ended it. */
    final boolean tryRefuse() {
        synchronized (this) {
            boolean first = !bodyEnded;
            bodyEnded = true;
            return first;
        }
    }

    /** Interrupts the fiber, and so stops its open scopes. {@link #cancelForks} must follow. */
    public final void interrupt() {
        interruptWithin(null);
    }

    /** Cancels what the scopes that were stopped have forked. It may run listeners, so no lock may be held. */
    public final void cancelForks() {
        if (openScope != null) {
            TaskScope.cancelForksUnder(this);
        }
    }

    /**
     * Stops only the scopes inside this one. The unpark queues a waiting task here and now, rather than whenever its
     * thread notices.
     */
    final synchronized void interruptWithin(@Nullable TaskScope outer) {
        for (TaskScope scope = openScope; scope != null && scope != outer; scope = scope.enclosing) {
            scope.noteInterrupt();
        }
        FiberParker begun = parker;
        if (begun != null) {
            begun.thread().interrupt();
            begun.unpark();
        }
    }

    public final boolean isCurrent() {
        FiberParker begun = parker;
        return begun != null && begun.thread() == Thread.currentThread();
    }

    public final @Nullable FiberParker parker() {
        return parker;
    }

    public final long id() {
        return id;
    }

    public final String name() {
        return name != null ? name : "task-" + id;
    }

    /** Null until it has finished. */
    public final @Nullable Outcome outcome() {
        return outcome;
    }

    public final boolean isFinished() {
        return outcome != null;
    }

    public final boolean isDisposed() {
        return cancelled || cancelledTooLate || isFinished() || executor.isCancelling();
    }

    public final void join() throws InterruptedException, ExecutionException {
        if (isCurrent() && !isFinished()) {
            throw new IllegalStateException(this + " cannot join itself");
        }
        ended().await(this::isFinished, "join() of " + this);
        if (outcome == Outcome.CANCELLED) {
            throw cancellation();
        }
        if (failure != null) {
            throw new ExecutionException(failure);
        }
    }

    public final Mono<Void> completion() {
        return ended().when(this::isFinished).then(Mono.defer(() -> {
            Throwable error = outcome == Outcome.CANCELLED ? cancellation() : failure;
            return error == null ? Mono.empty() : Mono.error(error);
        }));
    }

    private synchronized Notifier ended() {
        Notifier made = ended;
        if (made == null) {
            made = new Notifier();
            ended = made;
        }
        return made;
    }

    protected final CancellationException cancellation() {
        return new CancellationException(this + " was cancelled");
    }

    @Override
    public final String toString() {
        return "#" + id + " \"" + name() + "\"";
    }
}
