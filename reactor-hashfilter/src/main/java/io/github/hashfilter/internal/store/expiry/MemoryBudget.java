package io.github.hashfilter.internal.store.expiry;

import java.util.concurrent.atomic.AtomicLong;

/** The heap that a store's shards hold between them, and the limit on it. */
final class MemoryBudget {
    private final AtomicLong used = new AtomicLong();
    final long limit;
    /** Set while a file is read back, which must open whole whatever the limit is now. */
    boolean lenient;

    MemoryBudget(long limit, long fixedBytes) {
        this.limit = limit;
        used.set(fixedBytes);
    }

    /** Takes more, or gives some back if negative. Returns false, and takes nothing, if that would pass the limit. */
    boolean tryTake(long bytes) {
        while (true) {
            long before = used.get();
            if (bytes > 0 && bytes > limit - before && !lenient) {
                return false;
            }
            if (used.compareAndSet(before, before + bytes)) {
                return true;
            }
        }
    }

    long used() {
        return used.get();
    }
}
