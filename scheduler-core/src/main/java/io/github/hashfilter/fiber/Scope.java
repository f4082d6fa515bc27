package io.github.hashfilter.fiber;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Starts fibers that cannot outlive a call of {@link Fiber#scope}. Any thread may use it, the forks too. */
public sealed interface Scope permits DefaultScope {
    /**
     * Starts a task on the scheduler of the scope's owner. If the scope has failed or been cancelled, the task never
     * runs, and its fork is cancelled.
     *
     * @param task the body; its failure goes to the scope alone
     * @param <T> the type of its result
     * @return the fork, which need not be joined
     * @throws IllegalStateException if the scope has ended
     * @throws java.util.concurrent.RejectedExecutionException if the scheduler is disposed
     */
    <T extends @Nullable Object> Fork<T> fork(Callable<T> task);
}
