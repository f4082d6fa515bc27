package io.github.hashfilter.channel;

import java.time.Duration;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The receiving side of a {@link Channel}. Where a close's cause is thrown, a checked one is wrapped as by Reactor's
 * {@code Exceptions.propagate}.
 *
 * @param <T> the type of the items
 */
public sealed interface ReceiveChannel<T> extends Iterable<T> permits Channel {
    /**
     * Takes an item, waiting for one. If an interrupt comes just as a rendezvous hands the item over, the result is the
     * item and the flag stays set.
     *
     * @return the item, or {@code CLOSED} once the channel is closed and drained
     * @throws InterruptedException if interrupted before or while waiting; no item was taken
     * @throws IllegalStateException on a Reactor non-blocking thread
     */
    Received<T> receive() throws InterruptedException;

    /**
     * As {@link #receive()}, waiting no longer than this.
     *
     * @param timeout zero or less for no wait
     * @return the item, {@code CLOSED} once the channel is closed and drained, or {@code WOULD_BLOCK} on timeout
     * @throws InterruptedException if interrupted before or while waiting; no item was taken
     * @throws IllegalStateException on a Reactor non-blocking thread
     */
    Received<T> receive(Duration timeout) throws InterruptedException;

    /**
     * Takes an item if there is one now.
     *
     * @return the item, {@code CLOSED} once the channel is closed and drained, or else {@code WOULD_BLOCK}
     */
    Received<T> tryReceive();

    /**
     * As {@link #tryReceive}, but leaves the item in the channel, where another receiver may take it.
     *
     * @return the item, {@code CLOSED} once the channel is closed and drained, or else {@code WOULD_BLOCK}
     */
    Received<T> tryPeek();

    /**
     * Takes one item for each subscription, as {@link #asFlux} does, and holds no thread while it waits.
     *
     * @return the item; once the channel is closed and drained, empty or the close's cause
     */
    Mono<T> receiveAsync();

    /**
     * Moves the items that are queued now, or at a rendezvous those of the senders that wait now. It does not wait. If
     * the target refuses an item, that one is lost.
     *
     * @param target gets the items in order
     * @param max the most to move; not negative
     * @return how many were moved
     * @throws IllegalArgumentException if {@code max} is negative
     */
    int drainTo(Collection<? super T> target, int max);

    /**
     * Takes items, blocking in {@code hasNext}, until the channel is closed and drained; then throws the cause, if any.
     * When interrupted it keeps the flag and throws {@link java.util.concurrent.CancellationException}.
     */
    @Override
    Iterator<T> iterator();

    /** {@return a sequential stream that takes items as {@link #iterator} does} */
    Stream<T> stream();

    /**
     * Takes items as they are requested, and ends as the channel does. Subscribers share the items. Cancelling leaves
     * the channel open; an item that the cancel catches in flight goes to the discard hook.
     *
     * @return the items
     */
    Flux<T> asFlux();

    /**
     * As {@link #asFlux}, in lists. A list is what is queued now: it never waits to fill, and is never empty.
     *
     * @param max the longest list; at least 1
     * @return the lists
     * @throws IllegalArgumentException if {@code max} is below 1
     */
    Flux<List<T>> batches(int max);

    /**
     * Makes a clause that is ready when there is an item.
     *
     * @param handler gets the item
     * @return a clause for {@link Select#of}
     */
    Select.Clause onReceive(Select.Handler<? super T> handler);

    /**
     * Makes a clause that fires once, when the channel has been closed without a cause and drained.
     *
     * @param action what to run
     * @return a clause for {@link Select#of}
     */
    Select.Clause onClose(Select.Action action);

    /** {@return whether the channel has been closed; items may still be queued} */
    boolean isClosed();

    /** {@return whether no item is queued} */
    boolean isEmpty();

    /** {@return how many items are queued, not counting those of waiting senders} */
    int size();

    /** {@return how many items the channel holds; {@code Integer.MAX_VALUE} when unbounded, and 0 for a rendezvous} */
    int capacity();
}
