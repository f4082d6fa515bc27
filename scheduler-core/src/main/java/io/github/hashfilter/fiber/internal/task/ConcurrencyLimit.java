package io.github.hashfilter.fiber.internal.task;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Holds tasks back, in order, while {@code maxConcurrency} others have begun and not ended. */
final class ConcurrencyLimit {
    private final int permits;
    private final Set<Task> active = new HashSet<>();
    private final SequencedSet<Task> pending = new LinkedHashSet<>();

    ConcurrencyLimit(int permits) {
        this.permits = permits;
    }

    /** Returns whether the task may begin now. */
    synchronized boolean acquire(Task task) {
        boolean free = active.size() < permits;
        (free ? active : pending).add(task);
        return free;
    }

    /** Forgets a task that is held back, if it is. */
    synchronized void withdraw(Task task) {
        pending.remove(task);
    }

    /** Frees the task's permit, if it has one, and returns the task that takes it. */
    synchronized @Nullable Task release(Task task) {
        if (!active.remove(task) || pending.isEmpty()) {
            return null;
        }
        Task next = pending.removeFirst();
        active.add(next);
        return next;
    }
}
