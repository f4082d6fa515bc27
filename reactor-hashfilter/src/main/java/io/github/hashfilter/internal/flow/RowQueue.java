package io.github.hashfilter.internal.flow;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The rows in hand: a bounded queue for one producer and one consumer. The consumer releases rows only after it has
 * handed them on, so a producer that finds the queue empty knows that nobody is emitting.
 *
 * <p>A row is stored before it is counted as offered, and dropped before it is counted as released.
 */
abstract class RowQueue<T> {
    final int capacity;
    private final AtomicLong offered = new AtomicLong();
    private final AtomicLong released = new AtomicLong();

    RowQueue(int capacity) {
        this.capacity = capacity;
    }

    /** Keeps the row that has this number, behind as many others as are {@code held}. */
    abstract void store(T row, long number, int held);

    /** A copy of the oldest rows, of which there are at least this many. */
    abstract List<T> read(long first, int count);

    /** Lets go of the oldest rows, which have been read. */
    abstract void drop(long first, int count);

    final boolean offer(T row) {
        long number = offered.getPlain();
        int held = (int) (number - released.get());
        if (held == capacity) {
            return false;
        }
        store(row, number, held);
        offered.setRelease(number + 1);
        return true;
    }

    /** The oldest rows, which stay in the queue. */
    final List<T> oldest(int max) {
        int count = Math.min(size(), max);
        return count == 0 ? List.of() : read(released.getPlain(), count);
    }

    final void release(int count) {
        if (count > 0) {
            long first = released.getPlain();
            drop(first, count);
            released.set(first + count);
        }
    }

    final long released() {
        return released.get();
    }

    final int size() {
        long first = released.get();
        return (int) (offered.get() - first);
    }

    final boolean isEmpty() {
        return size() == 0;
    }
}
