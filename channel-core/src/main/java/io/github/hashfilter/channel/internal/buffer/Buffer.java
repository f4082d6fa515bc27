package io.github.hashfilter.channel.internal.buffer;

import java.util.concurrent.atomic.AtomicLongArray;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.varhandle.MpscUnboundedVarHandleArrayQueue;
import org.jctools.queues.varhandle.MpscVarHandleArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * A channel's items: an MPSC queue, and two words that count what goes in and out. The counts are the truth, and give
 * an exact bound, size and close; the queue only carries the items.
 *
 * <ul>
 *   <li>The <b>send word</b> holds the count of accepted items and three flags. One CAS checks that the channel is
 *       open, accepts an item and reports whether a receiver is waiting, so none of those can race with another.
 *   <li>The <b>receive word</b> holds the count of taken items and a lock bit. One CAS takes an item and the lock, and
 *       only the holder of the lock touches the queue's consumer side.
 * </ul>
 *
 * <p>An accepted item reaches the queue a moment later. A receiver that has taken it by count waits out that moment.
 */
public final class Buffer<T> {
    public static final long CLOSED = 1;
    public static final long SENDERS_WAITING = 2;
    public static final long RECEIVERS_WAITING = 4;
    /** What {@link #offer} returns when the buffer is full, beside flags that refuse nothing. */
    public static final long FULL = 8;

    private static final int FLAG_BITS = 3;
    private static final long LOCKED = 1;
    private static final int MAX_PREALLOCATED = 8192;
    private static final int CHUNK = 512;

    // Each side has its own cache lines, with a stale copy of the other side's count, which can only be too low.
    private static final int SEND_WORD = 8;
    private static final int TAKEN_AT_LEAST = 9;
    private static final int RECEIVE_WORD = 24;
    private static final int ACCEPTED_AT_LEAST = 25;
    private final AtomicLongArray words = new AtomicLongArray(34);

    public final int capacity;
    private final MessagePassingQueue<T> queue;

    public Buffer(int capacity) {
        this.capacity = capacity;
        // One more than the bound, for the item that has been taken by count but is still in the queue.
        this.queue = capacity <= MAX_PREALLOCATED
                ? new MpscVarHandleArrayQueue<>(capacity + 1)
                : new MpscUnboundedVarHandleArrayQueue<>(CHUNK);
    }

    /**
     * Accepts the item unless one of the {@code refusing} flags is set or it is full. Returns the flags that it met.
     */
    public long offer(T item, long refusing) {
        long word = accept(refusing);
        if ((word & (refusing | FULL)) == 0) {
            publish(item);
        }
        return word;
    }

    private long accept(long refusing) {
        for (int attempt = 0; ; attempt++) {
            long word = words.get(SEND_WORD);
            long flags = word & (FULL - 1);
            if ((flags & refusing) != 0) {
                return flags;
            }
            long accepted = word >>> FLAG_BITS;
            if (accepted - words.getAcquire(TAKEN_AT_LEAST) >= capacity) {
                long taken = taken();
                if (accepted - taken >= capacity) {
                    return flags | FULL;
                }
                words.setRelease(TAKEN_AT_LEAST, taken);
            }
            if (words.compareAndSet(SEND_WORD, word, word + (1 << FLAG_BITS))) {
                return flags;
            }
            Spin.afterCollision(attempt);
        }
    }

    private void publish(T item) {
        if (!queue.offer(item)) {
            throw new AssertionError("The queue is smaller than the channel");
        }
    }

    /** The next item, or null if there is none; it is removed if {@code take}. */
    public @Nullable T next(boolean take) {
        for (int attempt = 0; ; attempt++) {
            long word = words.get(RECEIVE_WORD);
            long taken = word >>> 1;
            if (taken >= words.getAcquire(ACCEPTED_AT_LEAST)) {
                long accepted = accepted();
                if (taken == accepted) {
                    return null;
                }
                words.setRelease(ACCEPTED_AT_LEAST, accepted);
            }
            long after = take ? word + 2 : word;
            if ((word & LOCKED) == 0 && words.compareAndSet(RECEIVE_WORD, word, after | LOCKED)) {
                T item = awaitHead(take);
                words.setRelease(RECEIVE_WORD, after);
                return item;
            }
            Spin.forAnotherThread(attempt);
        }
    }

    private T awaitHead(boolean take) {
        for (int attempt = 0; ; attempt++) {
            T item = take ? queue.relaxedPoll() : queue.relaxedPeek();
            if (item != null) {
                return item;
            }
            Spin.forAnotherThread(attempt);
        }
    }

    public void setFlag(long flag, boolean set) {
        long word;
        do {
            word = words.get(SEND_WORD);
        } while (((word & flag) != 0) != set && !words.compareAndSet(SEND_WORD, word, word ^ flag));
    }

    public boolean isClosed() {
        return (words.get(SEND_WORD) & CLOSED) != 0;
    }

    /** Closed and empty, and so for good. */
    public boolean isDrained() {
        long word = words.get(SEND_WORD);
        return (word & CLOSED) != 0 && word >>> FLAG_BITS == taken();
    }

    public boolean isEmpty() {
        long taken = taken();
        return taken == accepted();
    }

    /** Whether an item would be accepted and be the next out, with nobody waiting on either side. */
    public boolean isIdle() {
        long taken = taken();
        return words.get(SEND_WORD) == taken << FLAG_BITS;
    }

    public boolean isFull() {
        long accepted = accepted();
        return accepted - taken() >= capacity;
    }

    public int size() {
        while (true) {
            long taken = taken();
            long accepted = accepted();
            if (taken == taken()) {
                return (int) (accepted - taken);
            }
        }
    }

    private long accepted() {
        return words.get(SEND_WORD) >>> FLAG_BITS;
    }

    private long taken() {
        return words.get(RECEIVE_WORD) >>> 1;
    }
}
