package io.github.hashfilter.fiber.internal.task;

import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * Takes an accepted task to its thread: past the {@link ConcurrencyLimit}, if there is a limit, and then through the
 * {@link TurnDispatcher}. With no dispatcher, every task that is within the limit runs at once.
 */
final class TaskStarter {
    private final String name;
    private final @Nullable ClassLoader contextLoader;
    private final @Nullable ConcurrencyLimit limit;
    private final @Nullable TurnDispatcher turns;
    private final ThreadFactory threads;

    TaskStarter(TaskExecutor.Settings settings, @Nullable TurnDispatcher turns) {
        int maxConcurrency = settings.maxConcurrency();
        this.name = settings.name();
        this.contextLoader = settings.contextLoader();
        this.limit = maxConcurrency == Integer.MAX_VALUE ? null : new ConcurrencyLimit(maxConcurrency);
        this.turns = turns;
        this.threads = Thread.ofVirtual()
                .name(name)
                .inheritInheritableThreadLocals(false)
                .factory();
    }

    void start(Task task) {
        if (!task.isFinished() && (limit == null || limit.acquire(task))) {
            makeReady(task);
        }
    }

    private void makeReady(Task task) {
        if (turns == null) {
            task.resume();
        } else {
            turns.add(task);
        }
    }

    void startThread(@Nullable String taskName, Runnable body) {
        Thread thread = threads.newThread(body);
        // A thread that inherits nothing gets the system's loader, which cannot see a packed or deployed application.
        thread.setContextClassLoader(contextLoader);
        if (taskName != null) {
            thread.setName(name + "-" + taskName);
        }
        thread.start();
    }

    /** Takes a task that will never begin out of the queues. If it has its turn already, its thread will leave. */
    void withdraw(Task task) {
        if (limit != null) {
            limit.withdraw(task);
        }
        if (turns != null && turns.withdraw(task)) {
            releasePermitOf(task);
        }
    }

    /** The last act of a task's thread. */
    void leave(Task task) {
        releasePermitOf(task);
        if (turns != null) {
            turns.release();
        }
    }

    private void releasePermitOf(Task task) {
        Task next = limit == null ? null : limit.release(task);
        if (next != null) {
            makeReady(next);
        }
    }
}
