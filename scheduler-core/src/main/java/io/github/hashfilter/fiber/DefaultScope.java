package io.github.hashfilter.fiber;

import io.github.hashfilter.fiber.internal.task.ForkTask;
import io.github.hashfilter.fiber.internal.task.TaskScope;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Shows a {@link TaskScope} as a {@link Scope}. */
final class DefaultScope implements Scope {
    private final TaskScope scope;

    DefaultScope(TaskScope scope) {
        this.scope = scope;
    }

    @Override
    public <T extends @Nullable Object> Fork<T> fork(Callable<T> task) {
        ForkTask<T> forked = new ForkTask<>(scope, task);
        Fork<T> fork = new DefaultFork<>(forked, DefaultTaskHandle.of(forked));
        scope.start(forked);
        return fork;
    }

    record DefaultFork<T extends @Nullable Object>(ForkTask<T> task, TaskHandle handle) implements Fork<T> {
        @Override
        public T join() throws InterruptedException {
            return task.awaitResult();
        }

        @Override
        public String toString() {
            return task.toString();
        }
    }
}
