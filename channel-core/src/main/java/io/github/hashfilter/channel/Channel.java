package io.github.hashfilter.channel;

/**
 * A typed queue that can be closed, for any mix of platform threads, virtual threads, fibers and event loops.
 *
 * <ul>
 *   <li><b>{@code SUCCESS} means that it will be delivered.</b> A send that races with a close is either accepted and
 *       received, or {@code CLOSED}. Queued items come before the close, or before its cause.
 *   <li>Each sender's order is kept, and waiting senders are admitted first in, first out.
 *   <li>Any number may receive, and each item goes to one of them.
 *   <li>A wait that times out, is interrupted or is cancelled moves nothing.
 *   <li>A call that may block fails at once on a Reactor non-blocking thread, as {@code block()} does.
 * </ul>
 *
 * <p>A channel has no thread of its own. Its reactive views signal on the thread that made them ready, as Reactor's
 * {@code Sinks} do.
 *
 * @param <T> the type of the items
 */
public sealed interface Channel<T> extends SendChannel<T>, ReceiveChannel<T> permits QueueChannel {
    /**
     * Creates a channel that holds exactly this many items. A large bound is not allocated up front.
     *
     * @param capacity at least 1; for a channel that holds nothing, see {@link #rendezvous}
     * @param <T> the type of the items
     * @return the channel
     * @throws IllegalArgumentException if the capacity is below 1
     */
    static <T> Channel<T> bounded(int capacity) {
        if (capacity < 1) {
            throw new IllegalArgumentException("A channel's capacity must be at least 1, but is " + capacity
                    + "; for a channel that holds no items, use Channel.rendezvous()");
        }
        return new QueueChannel<>(capacity);
    }

    /**
     * Creates a channel whose capacity is {@code Integer.MAX_VALUE}, so that in practice no sender waits.
     *
     * @param <T> the type of the items
     * @return the channel
     */
    static <T> Channel<T> unbounded() {
        return bounded(Integer.MAX_VALUE);
    }

    /**
     * Creates a channel whose capacity is 0: a send succeeds only when a receiver takes its item. It has room only
     * while a receiver waits, and has an item to take or peek at only while a sender waits, so two calls that do not
     * wait never meet. Its size is always 0.
     *
     * @param <T> the type of the items
     * @return the channel
     */
    static <T> Channel<T> rendezvous() {
        return new QueueChannel<>(0);
    }
}
