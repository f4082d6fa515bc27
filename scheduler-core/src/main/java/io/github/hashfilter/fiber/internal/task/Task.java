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
 * thread. Its <em>life</em> (begun, cancelled, body ended) is guarded by {@code lock}: an interrupt is sent only under
 * it and before the body has ended, so none can reach the error handler or a listener. Its <em>outcome</em> is set
 * once, after that.
 */
public abstract class Task extends Schedulable {
    /** How a task ended. */
    public enum Outcome {
        COMPLETED,
        FAILED,
        CANCELLED
    }

    public final TaskExecutor executor;
    private final long id;
    private final @Nullable String name;
    /** Notifies once, when the outcome is set. Its monitor also guards the task's life. */
    private final Notifier lock = new Notifier();

    /** The API's handle on this task. Set before it starts, or else by its own thread. */
    public @Nullable Object handle;

    private volatile @Nullable FiberParker parker;
    private volatile boolean cancelled;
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
            executor.starter.startThread(name, this::runOnFiber);
        }
    }

    private void runOnFiber() {
        try {
            if (begin()) {
                end(runBody());
            }
        } finally {
            executor.starter.leave(this);
        }
    }

    private boolean begin() {
        FiberParker own = FiberParker.installFor(this);
        synchronized (lock) {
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
            synchronized (lock) {
                bodyEnded = true;
            }
            Thread.interrupted();
        }
    }

    private void end(@Nullable Throwable error) {
        if (error != null && (cancelled ? !Cancellations.isCauseOf(error) : reportsFailure())) {
            executor.report(error, this);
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
                lock.notifyListeners();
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
        synchronized (lock) {
            if (bodyEnded) {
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
        synchronized (lock) {
            boolean first = !bodyEnded;
            bodyEnded = true;
            return first;
        }
    }

    /** The unpark queues a waiting task here and now, rather than whenever its thread notices. */
    public final void interrupt() {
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
        return cancelled || isFinished();
    }

    public final void join() throws InterruptedException, ExecutionException {
        if (isCurrent() && !isFinished()) {
            throw new IllegalStateException(this + " cannot join itself");
        }
        lock.await(this::isFinished, "join() of " + this);
        if (outcome == Outcome.CANCELLED) {
            throw cancellation();
        }
        if (failure != null) {
            throw new ExecutionException(failure);
        }
    }

    public final Mono<Void> completion() {
        return lock.when(this::isFinished).then(Mono.defer(() -> {
            Throwable error = outcome == Outcome.CANCELLED ? cancellation() : failure;
            return error == null ? Mono.empty() : Mono.error(error);
        }));
    }

    protected final CancellationException cancellation() {
        return new CancellationException(this + " was cancelled");
    }

    @Override
    public final String toString() {
        return "#" + id + " \"" + name() + "\"";
    }
}
