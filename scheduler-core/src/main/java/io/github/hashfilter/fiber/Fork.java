package io.github.hashfilter.fiber;

import org.jspecify.annotations.Nullable;

/**
 * A task of a {@link Scope}, and its result.
 *
 * @param <T> the type of the result
 */
public sealed interface Fork<T extends @Nullable Object> permits DefaultScope.DefaultFork {
    /**
     * Waits until the task has finished. It may be called again, also after the scope has ended.
     *
     * @return the task's result
     * @throws InterruptedException if the caller is cancelled, as all of a scope is when one of its tasks fails
     * @throws java.util.concurrent.CancellationException if the task was cancelled, or has failed, with that as the
     *     cause
     * @throws IllegalStateException in the task itself, or on a Reactor non-blocking thread
     */
    T join() throws InterruptedException;

    /** {@return the task's handle; cancelling it leaves the rest of the scope running} */
    TaskHandle handle();
}
