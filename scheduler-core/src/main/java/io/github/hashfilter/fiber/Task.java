package io.github.hashfilter.fiber;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * One fiber, in any mode. It gets its thread at its first turn.
 *
 * <p>Its <em>phase</em> (ready, running, waiting) belongs to the {@link Turns}, or with none to its own thread. Its
 * <em>life</em> (begun, cancelled, body ended) is guarded by {@code lock}: an interrupt is sent only under it and
 * before the body has ended, so none can reach the error handler or a listener. Its <em>outcome</em> is set once, after
 * that.
 */
abstract non-sealed class Task implements TaskHandle {
    final Engine engine;
    private final long id;
    private final @Nullable String name;
    /** Rings once, when the outcome is set. Also the lock, since users can get at this object's own monitor. */
    private final Bell lock = new Bell();

    volatile TaskState phase = TaskState.READY;
    /** Within {@link Fiber#blocking}. */
    volatile boolean offTurn;
    /** Guarded by the {@link Turns}. */
    boolean wokenEarly;

    private ReadyQueue.@Nullable Place place;
    private volatile @Nullable FiberParker parker;
    private volatile boolean cancelled;
    private boolean interruptSent;
    private boolean bodyEnded;
    private volatile @Nullable TaskState outcome;
    private @Nullable Throwable failure;

    Task(Engine engine, @Nullable String name) {
        this.engine = engine;
        this.id = engine.nextId();
        this.name = name;
    }

    abstract void body() throws Exception;

    /** Runs once the outcome is set, before anyone who waits for it. */
    void afterEnd(TaskState state, @Nullable Throwable error) {}

    /** Whether a failure goes to the scheduler's handler. */
    boolean reportsFailure() {
        return true;
    }

    /** Whether {@code run()} waits for it and counts it. */
    boolean isCounted() {
        return true;
    }

    /** Whether {@code run()} waits for it, or for work that it stands for. */
    boolean holdsUpRun() {
        return true;
    }

    /** Made at first need, since a parallel task has none. Guarded by the {@link Turns}. */
    final ReadyQueue.Place place() {
        if (place == null) {
            place = new ReadyQueue.Place(this);
        }
        return place;
    }

    /** Gives the task its turn. */
    final void resume() {
        FiberParker begun = parker;
        if (begun != null) {
            LockSupport.unpark(begun.thread());
        } else {
            engine.launcher.startThread(name, this::runOnFiber);
        }
    }

    private void runOnFiber() {
        try {
            if (begin()) {
                end(runBody());
            }
        } finally {
            engine.launcher.leave(this);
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
        phase = TaskState.RUNNING;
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
        if (error != null && (cancelled ? !Failures.comesOfCancel(error) : reportsFailure())) {
            engine.report(error, this);
        }
        TaskState state = cancelled ? TaskState.CANCELLED : error != null ? TaskState.FAILED : TaskState.COMPLETED;
        failure = error;
        engine.forget(this, state);
        outcome = state;
        try {
            afterEnd(state, error);
        } catch (Throwable listenerError) {
            engine.report(listenerError, this);
        } finally {
            try {
                lock.ring();
            } finally {
                engine.finished(this);
            }
        }
    }

    @Override
    public boolean cancel() {
        return cancel(true);
    }

    @Override
    public void dispose() {
        if (!cancelled) {
            cancel(!isCurrent());
        }
    }

    /** As {@link #dispose}, but it also interrupts a task that disposed itself earlier and went on. */
    void shutDown() {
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
        engine.launcher.withdraw(this);
        engine.onCallersThread(() -> end(null));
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
    final void interrupt() {
        FiberParker begun = parker;
        if (begun != null) {
            begun.thread().interrupt();
            begun.unpark();
        }
    }

    final boolean isCurrent() {
        FiberParker begun = parker;
        return begun != null && begun.thread() == Thread.currentThread();
    }

    final @Nullable FiberParker parker() {
        return parker;
    }

    @Override
    public final long id() {
        return id;
    }

    @Override
    public final String name() {
        return name != null ? name : "task-" + id;
    }

    @Override
    public final TaskState state() {
        TaskState last = outcome;
        return last != null ? last : phase;
    }

    @Override
    public final boolean isFinished() {
        return outcome != null;
    }

    @Override
    public final boolean isDisposed() {
        return cancelled || isFinished();
    }

    @Override
    public final void join() throws InterruptedException, ExecutionException {
        if (isCurrent() && !isFinished()) {
            throw new IllegalStateException(this + " cannot join itself");
        }
        lock.await(this::isFinished, "join() of " + this);
        if (outcome == TaskState.CANCELLED) {
            throw cancellation();
        }
        if (failure != null) {
            throw new ExecutionException(failure);
        }
    }

    @Override
    public final Mono<Void> completion() {
        return lock.when(this::isFinished).then(Mono.defer(() -> {
            Throwable error = outcome == TaskState.CANCELLED ? cancellation() : failure;
            return error == null ? Mono.empty() : Mono.error(error);
        }));
    }

    final CancellationException cancellation() {
        return new CancellationException(this + " was cancelled");
    }

    @Override
    public final String toString() {
        return "#" + id + " \"" + name() + "\"";
    }
}
