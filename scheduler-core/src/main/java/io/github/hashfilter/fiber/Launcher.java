package io.github.hashfilter.fiber;

import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * Takes an accepted task to its thread: past the {@link Admission}, if there is a limit, and then through the
 * {@link Turns}. With no turns, every task that is admitted runs at once.
 */
final class Launcher {
    private final String name;
    private final @Nullable Admission admission;
    private final @Nullable Turns turns;
    private final ThreadFactory threads;

    Launcher(String name, int maxConcurrency, @Nullable Turns turns) {
        this.name = name;
        this.admission = maxConcurrency == Integer.MAX_VALUE ? null : new Admission(maxConcurrency);
        this.turns = turns;
        this.threads = Thread.ofVirtual()
                .name(name)
                .inheritInheritableThreadLocals(false)
                .factory();
    }

    void admit(Task task) {
        if (!task.isFinished() && (admission == null || admission.enter(task))) {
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
        if (taskName != null) {
            thread.setName(name + "-" + taskName);
        }
        thread.start();
    }

    /** Takes a task that will never begin out of the queues. If it has its turn already, its thread will leave. */
    void withdraw(Task task) {
        if (admission != null) {
            admission.withdraw(task);
        }
        if (turns != null && turns.withdraw(task)) {
            freePlaceOf(task);
        }
    }

    /** The last act of a task's thread. */
    void leave(Task task) {
        freePlaceOf(task);
        if (turns != null) {
            turns.release();
        }
    }

    private void freePlaceOf(Task task) {
        Task next = admission == null ? null : admission.leave(task);
        if (next != null) {
            makeReady(next);
        }
    }
}
