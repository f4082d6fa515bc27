package io.github.hashfilter.fiber;

import java.util.concurrent.ExecutionException;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** A task, while it runs and afterwards. */
public sealed interface TaskHandle extends Disposable permits DefaultTaskHandle {
    /** {@return a number that is unique in its scheduler, counting up from 1} */
    long id();

    /** {@return the name that it was given, or {@code task-} and its id} */
    String name();

    /** {@return its state now} */
    TaskState state();

    /** {@return whether it has completed, failed or ended cancelled} */
    boolean isFinished();

    /**
     * Cancels the task. Before its first turn, it never runs. Otherwise it is interrupted, once: its current or next
     * wait or yield throws {@link InterruptedException}, and it ends {@link TaskState#CANCELLED} however its body ends.
     *
     * @return false if it had finished or been cancelled already
     */
    boolean cancel();

    /** As {@link #cancel}, except that a task that disposes itself is not interrupted. */
    @Override
    void dispose();

    /**
     * Waits until the task has finished.
     *
     * @throws InterruptedException if the caller is interrupted
     * @throws ExecutionException if the task failed
     * @throws java.util.concurrent.CancellationException if it was cancelled
     * @throws IllegalStateException in the task itself, or on a Reactor non-blocking thread
     */
    void join() throws InterruptedException, ExecutionException;

    /**
     * Watches the task's end, and holds no thread. Cancelling the mono leaves the task running.
     *
     * @return completes as the task does, or fails with its failure or a {@code CancellationException}
     */
    Mono<Void> completion();
}
