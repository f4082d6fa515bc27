package io.github.hashfilter.fiber.internal.task;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** A task that belongs to a scope. It has a result, and its failure goes to the scope. */
public final class ForkTask<T extends @Nullable Object> extends BodyTask {
    final TaskScope scope;
    private final Result<T> result;

    private static final class Result<T extends @Nullable Object> {
        /** Published by the task's outcome. */
        @Nullable
        T value;
    }

    public ForkTask(TaskScope scope, Callable<T> task) {
        this(scope, requireNonNull(task, "task"), new Result<>());
    }

    private ForkTask(TaskScope scope, Callable<T> task, Result<T> result) {
        super(scope.owner.executor, null, (Body) () -> result.value = task.call());
        this.scope = scope;
        this.result = result;
    }

    @SuppressWarnings("NullAway") // A task that has completed has set it to a T.
    public T awaitResult() throws InterruptedException {
        try {
            join();
        } catch (ExecutionException failed) {
            CancellationException stopped = new CancellationException(this + " failed, which stopped its scope");
            stopped.initCause(failed.getCause());
            throw stopped;
        }
        return result.value;
    }

    @Override
    protected void report(Throwable error) {
        scope.fail(error);
    }

    @Override
    protected void afterEnd(Outcome state, @Nullable Throwable error) {
        super.afterEnd(state, error);
        scope.remove(this);
    }
}
