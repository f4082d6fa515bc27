package io.github.hashfilter.fiber;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.fiber.internal.task.BodyTask;
import io.github.hashfilter.fiber.internal.task.Task;
import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Shows a {@link Task} as a {@link TaskHandle}. A task has one at most, so handles may be compared by identity. */
final class DefaultTaskHandle implements TaskHandle {
    private final Task task;

    private DefaultTaskHandle(Task task) {
        this.task = task;
    }

    static TaskHandle of(Task task) {
        if (task.handle == null) {
            task.handle = new DefaultTaskHandle(task);
        }
        return (TaskHandle) task.handle;
    }

    static TaskHandle spawn(TaskExecutor executor, @Nullable String name, FiberTask body) {
        return submit(new BodyTask(executor, name, (BodyTask.Body) requireNonNull(body, "task")::run));
    }

    static TaskHandle submit(Task task) {
        TaskHandle handle = of(task);
        task.executor.submit(task, () -> {});
        return handle;
    }

    static TaskState phaseOf(Task task) {
        return switch (task.phase) {
            case READY -> TaskState.READY;
            case RUNNING -> TaskState.RUNNING;
            case WAITING -> TaskState.WAITING;
        };
    }

    @Override
    public TaskState state() {
        return switch (task.outcome()) {
            case null -> phaseOf(task);
            case COMPLETED -> TaskState.COMPLETED;
            case FAILED -> TaskState.FAILED;
            case CANCELLED -> TaskState.CANCELLED;
        };
    }

    @Override
    public long id() {
        return task.id();
    }

    @Override
    public String name() {
        return task.name();
    }

    @Override
    public boolean isFinished() {
        return task.isFinished();
    }

    @Override
    public boolean cancel() {
        return task.cancel();
    }

    @Override
    public void dispose() {
        task.dispose();
    }

    @Override
    public boolean isDisposed() {
        return task.isDisposed();
    }

    @Override
    public void join() throws InterruptedException, ExecutionException {
        task.join();
    }

    @Override
    public Mono<Void> completion() {
        return task.completion();
    }

    @Override
    public String toString() {
        return task.toString();
    }
}
