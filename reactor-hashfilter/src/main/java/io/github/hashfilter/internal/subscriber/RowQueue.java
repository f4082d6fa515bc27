package io.github.hashfilter.internal.subscriber;

import java.util.List;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/**
 * The rows in hand: a bounded queue for one producer and one consumer. The consumer releases rows only after it has
 * handed them on, so a producer that finds the queue empty knows that nobody is emitting.
 *
 * <p>A row is stored before it is counted as offered, and dropped before it is counted as released.
 */
abstract class RowQueue<T> {
    @SuppressWarnings("rawtypes") // A class literal has no type arguments.
    private static final AtomicLongFieldUpdater<RowQueue> OFFERED =
            AtomicLongFieldUpdater.newUpdater(RowQueue.class, "offered");

    final int capacity;
    private volatile long offered;
    private volatile long released;

    RowQueue(int capacity) {
        this.capacity = capacity;
    }

    /** Keeps the row that has this number, behind as many others as are {@code held}. */
    abstract void store(T row, long number, int held);

    /** A copy of the oldest rows, of which there are at least this many. */
    abstract List<T> read(long first, int count);

    /** Lets go of the oldest rows, which have been read. */
    abstract void drop(long first, int count);

    /** Whether this very object is the newest row held, if the queue can tell. For the producer. */
    boolean endsWith(T row) {
        return false;
    }

    /** Has no fence: a later read by this thread may overtake it. */
    final boolean offer(T row) {
        long number = offered;
        int held = (int) (number - released);
        if (held == capacity) {
            return false;
        }
        store(row, number, held);
        OFFERED.lazySet(this, number + 1);
        return true;
    }

    /** The oldest rows, which stay in the queue. */
    final List<T> oldest(int max) {
        int count = Math.min(size(), max);
        return count == 0 ? List.of() : read(released, count);
    }

    final void release(int count) {
        if (count > 0) {
            long first = released;
            drop(first, count);
            released = first + count;
        }
    }

    final long offered() {
        return offered;
    }

    final long released() {
        return released;
    }

    final int size() {
        long first = released;
        return (int) (offered - first);
    }

    final boolean isEmpty() {
        return size() == 0;
    }
}
