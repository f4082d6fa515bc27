package io.github.hashfilter.fiber.internal.simulation;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.fiber.internal.waiting.Notifier;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;

/** The tasks of one simulated scheduler that are not over, which is what its graceful disposal waits for. */
final class Backlog {
    private final Set<Entry> entries = Collections.synchronizedSet(new LinkedHashSet<>());
    private final Notifier shrank = new Notifier();
    private volatile boolean draining;

    /** Gives the function a task to schedule in place of the action. */
    Disposable track(Runnable action, boolean repeats, Function<Runnable, Disposable> schedule) {
        if (draining) {
            throw Exceptions.failWithRejected();
        }
        Entry entry = new Entry(requireNonNull(action, "task"), repeats);
        entry.scheduled.update(schedule.apply(entry));
        entries.add(entry);
        // If the caller is no fiber, the task may have run by now.
        entry.settle();
        return entry;
    }

    /** Refuses new tasks and stops periodic ones. Completes when the others have run. */
    Mono<Void> drain() {
        return Mono.defer(() -> {
            draining = true;
            List.copyOf(entries).forEach(Entry::settle);
            return shrank.when(entries::isEmpty);
        });
    }

    boolean isDraining() {
        return draining;
    }

    private final class Entry implements Runnable, Disposable {
        private final Runnable action;
        private final boolean repeats;
        private final Swap scheduled = Disposables.swap();
        private volatile boolean running;
        private volatile boolean hasRun;

        Entry(Runnable action, boolean repeats) {
            this.action = action;
            this.repeats = repeats;
        }

        @Override
        public void run() {
            running = true;
            try {
                action.run();
            } finally {
                hasRun = true;
                running = false;
                settle();
            }
        }

        /** Leaves the backlog if it will not run again. */
        void settle() {
            if (running) {
                return;
            }
            if (repeats && draining) {
                scheduled.dispose();
            }
            if (isDisposed() && entries.remove(this)) {
                shrank.notifyListeners();
            }
        }

        @Override
        public void dispose() {
            scheduled.dispose();
            settle();
        }

        @Override
        public boolean isDisposed() {
            return scheduled.isDisposed() || (hasRun && !repeats);
        }
    }
}
