package io.github.hashfilter.fiber.internal.task;

import io.github.hashfilter.fiber.internal.waiting.Notifier;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.SequencedSet;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code Fiber.scope}: a body on its owner's fiber, and the forks that must end before the call does. The
 * owner's monitor guards it.
 *
 * <p>A scope <em>stops</em> at its first failure, or when its owner is interrupted from outside it. Both reach the body
 * through the thread's one interrupt flag. So the scope notes which it was: its own interrupt ends with it, and the
 * other is passed on.
 */
public final class TaskScope {
    final Task owner;
    final @Nullable TaskScope enclosing;

    /** The unfinished forks, oldest first. */
    private final SequencedSet<Task> forks = new LinkedHashSet<>();

    /** Calls of {@link #start} in progress, which keep the scope open as forks do. */
    private int starting;

    private final Notifier emptied = new Notifier();
    private @Nullable Throwable failure;
    private volatile boolean hasForked;
    private boolean interruptedFromOutside;
    private boolean interruptedItsBody;
    private boolean forksCancelled;
    private boolean bodyEnded;
    private boolean closed;

    /** Made on the owner's fiber, which then calls {@link #run}. */
    public TaskScope(Task owner) {
        this.owner = owner;
        this.enclosing = owner.openScope;
    }

    public <T extends @Nullable Object> T run(Callable<T> body) throws Exception {
        open();
        T result;
        try {
            result = body.call();
        } catch (Throwable error) {
            close(error);
            throw error;
        }
        close(null);
        return result;
    }

    private void open() throws InterruptedException {
        synchronized (owner) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            owner.openScope = this;
        }
    }

    /** Waits for the forks, and throws unless all went well. */
    private void close(@Nullable Throwable bodyError) throws Exception {
        stopIfShutDown();
        boolean expected;
        synchronized (owner) {
            bodyEnded = true;
            expected = hasStopped() && bodyError != null && Cancellations.isCauseOf(bodyError);
            if (interruptedItsBody) {
                Thread.interrupted();
            }
        }
        if (bodyError != null && !expected) {
            fail(bodyError);
        }
        awaitForks();
        stopIfShutDown();
        if (failure != null) {
            if (interruptedFromOutside) {
                Thread.currentThread().interrupt();
            }
            TaskScope.<Exception>rethrow(failure);
        }
        if (interruptedFromOutside) {
            Thread.interrupted();
            throw bodyError instanceof InterruptedException own ? own : new InterruptedException();
        }
    }

    /** A shutdown cancels forks before it reaches their owner, which must not take their end for success. */
    private void stopIfShutDown() {
        if (hasForked && owner.executor.isCancelling()) {
            noteInterrupt();
            owner.cancel();
        }
    }

    private void awaitForks() {
        while (true) {
            try {
                emptied.await(this::tryClose, "the end of its scope");
                return;
            } catch (InterruptedException interrupt) {
                // It may have come straight from Thread.interrupt, which tells no scope.
                noteInterrupt();
                owner.cancelForks();
            }
        }
    }

    private boolean tryClose() {
        synchronized (owner) {
            if (isEmpty()) {
                closed = true;
                owner.openScope = enclosing;
            }
            return closed;
        }
    }

    @SuppressWarnings("unchecked")
    private static <E extends Throwable> void rethrow(Throwable error) throws E {
        throw (E) error;
    }

    /** Starts the fork, or ends it as cancelled if the scope has stopped. */
    public void start(ForkTask<?> fork) {
        synchronized (owner) {
            if (closed) {
                throw new IllegalStateException("fork() was called after its scope, of " + owner + ", had ended");
            }
            starting++;
        }
        try {
            owner.executor.submit(fork, () -> adopt(fork));
            hasForked = true;
        } finally {
            synchronized (owner) {
                starting--;
            }
            notifyIfEmpty();
        }
    }

    /** A task may be cancelled only once its scheduler has accepted it. A shutdown may have done that already. */
    private void adopt(Task fork) {
        boolean stopped;
        synchronized (owner) {
            if (!fork.isFinished()) {
                forks.add(fork);
            }
            stopped = hasStopped();
        }
        if (stopped) {
            fork.cancel();
        }
    }

    void remove(Task fork) {
        synchronized (owner) {
            forks.remove(fork);
        }
        notifyIfEmpty();
    }

    private void notifyIfEmpty() {
        if (isEmpty()) {
            emptied.notifyListeners();
        }
    }

    private boolean isEmpty() {
        synchronized (owner) {
            return forks.isEmpty() && starting == 0;
        }
    }

    void fail(Throwable error) {
        synchronized (owner) {
            if (!hasStopped() && !bodyEnded) {
                interruptedItsBody = true;
                owner.interruptWithin(this);
            }
            if (failure == null) {
                failure = error;
            } else if (failure != error) {
                failure.addSuppressed(error);
            }
        }
        owner.cancelForks();
    }

    void noteInterrupt() {
        synchronized (owner) {
            interruptedFromOutside = true;
        }
    }

    private boolean hasStopped() {
        return failure != null || interruptedFromOutside;
    }

    /** A loop, since forks may nest more deeply than a stack allows. */
    static void cancelForksUnder(Task root) {
        Deque<Task> doomed = new ArrayDeque<>();
        collectForksOf(root, doomed);
        for (Task fork = doomed.poll(); fork != null; fork = doomed.poll()) {
            fork.cancelAlone(/* interrupt= */ true);
            collectForksOf(fork, doomed);
        }
    }

    private static void collectForksOf(Task owner, Queue<Task> doomed) {
        synchronized (owner) {
            for (TaskScope scope = owner.openScope; scope != null; scope = scope.enclosing) {
                if (scope.hasStopped() && !scope.forksCancelled) {
                    scope.forksCancelled = true;
                    // Newest first, so that no fork's end lets one begin that has yet to be cancelled.
                    doomed.addAll(scope.forks.reversed());
                }
            }
        }
    }
}
