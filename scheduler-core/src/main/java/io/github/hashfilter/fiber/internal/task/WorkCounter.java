package io.github.hashfilter.fiber.internal.task;

import io.github.hashfilter.fiber.internal.waiting.Notifier;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/**
 * How much a scheduler has yet to do. {@code run()} waits for the <em>counted</em> work; a shutdown also waits for the
 * rest, which is workers' fibers and periodic tasks. Work that leads to more adds that before it is removed itself.
 */
public final class WorkCounter {
    private static final long COUNTED = (1L << 32) + 1;

    /** Notifies when the counted work, or all of it, runs out. */
    public final Notifier changed = new Notifier();

    /** Counted work in the high half, and all work in the low. */
    private final AtomicLong open = new AtomicLong();

    private final LongAdder completed = new LongAdder();

    public void add(boolean counted) {
        open.addAndGet(counted ? COUNTED : 1);
    }

    public void remove(boolean counted) {
        long left = open.addAndGet(counted ? -COUNTED : -1);
        if (left == 0 || (counted && left >>> 32 == 0)) {
            changed.notifyListeners();
        }
    }

    public boolean isDone() {
        return open.get() >>> 32 == 0;
    }

    public boolean isEmpty() {
        return open.get() == 0;
    }

    public void completed(long tasks) {
        completed.add(tasks);
    }

    public long completed() {
        return completed.sum();
    }
}
