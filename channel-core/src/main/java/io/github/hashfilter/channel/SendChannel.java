package io.github.hashfilter.channel;

import java.time.Duration;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;

/**
 * The sending side of a {@link Channel}. Items must not be null.
 *
 * @param <T> the type of the items
 */
public sealed interface SendChannel<T> permits Channel {
    /**
     * Sends an item, waiting for room. If an interrupt comes just as the item goes in, the result is {@code SUCCESS}
     * and the flag stays set.
     *
     * @param item the item
     * @return {@code SUCCESS} or {@code CLOSED}
     * @throws InterruptedException if interrupted before or while waiting; the item was not sent
     * @throws IllegalStateException on a Reactor non-blocking thread
     */
    ChannelStatus send(T item) throws InterruptedException;

    /**
     * As {@link #send(Object)}, waiting no longer than this.
     *
     * @param item the item
     * @param timeout zero or less for no wait
     * @return {@code SUCCESS}, {@code CLOSED}, or {@code WOULD_BLOCK} on timeout
     * @throws InterruptedException if interrupted before or while waiting; the item was not sent
     * @throws IllegalStateException on a Reactor non-blocking thread
     */
    ChannelStatus send(T item, Duration timeout) throws InterruptedException;

    /**
     * Sends an item if there is room. A rendezvous has room only while a receiver waits.
     *
     * @param item the item
     * @return {@code SUCCESS} or {@code CLOSED}; {@code WOULD_BLOCK} only when the channel is full, never because of
     *     other senders
     */
    ChannelStatus trySend(T item);

    /**
     * Sends an item for each subscription, waiting for room and holding no thread. If cancelled while it waits, the
     * item goes to the discard hook.
     *
     * @param item the item
     * @return {@code SUCCESS} or {@code CLOSED}
     */
    Mono<ChannelStatus> sendAsync(T item);

    /**
     * Sends each item of a source, asking for the next only when the last is in. Leaves the channel open, even if the
     * source fails. If the channel closes first, the source is cancelled, an item in hand goes to the discard hook, and
     * the result fails with an {@link IllegalStateException} that has the close's cause as its own.
     *
     * @param source the items
     * @return ends as the source does, once its items are in
     */
    Mono<Void> sendAll(Publisher<? extends T> source);

    /**
     * Refuses further sends, those now waiting too. Receivers get the queued items first. Only the first close counts.
     */
    void close();

    /**
     * As {@link #close()}, but iteration, {@link Select} and the reactive views raise the cause after the last item.
     *
     * @param cause why the channel is closing
     */
    void close(Throwable cause);

    /**
     * Makes a clause that is ready when there is room, and sends the item each time that it fires.
     *
     * @param item the item
     * @param action runs after the item is in
     * @return a clause for {@link Select#of}
     */
    Select.Clause onSend(T item, Select.Action action);

    /** {@return whether the channel has been closed; items may still be queued} */
    boolean isClosed();

    /** {@return whether no item is queued} */
    boolean isEmpty();

    /** {@return how many items are queued, not counting those of waiting senders} */
    int size();

    /** {@return how many items the channel holds; {@code Integer.MAX_VALUE} when unbounded, and 0 for a rendezvous} */
    int capacity();
}
