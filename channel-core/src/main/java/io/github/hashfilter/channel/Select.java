package io.github.hashfilter.channel;

import io.github.hashfilter.channel.internal.blocking.BlockingCall;
import io.github.hashfilter.channel.internal.select.SelectClause;
import io.github.hashfilter.channel.internal.select.Selection;
import io.github.hashfilter.channel.spi.Parker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Waits on several channels at once, and runs exactly one clause on the calling thread. A select can be reused, by
 * several threads too.
 *
 * <pre>{@code
 * Select select = Select.of(orders.onReceive(this::place), refunds.onReceive(this::refund));
 * while (select.await() == ChannelStatus.SUCCESS) {
 *     handled++;
 * }
 * }</pre>
 *
 * <p>It picks at random among the clauses that are ready, and passes over closed channels. Once a channel that was
 * closed with a cause is drained, its {@code onReceive} and {@code onClose} clauses throw that cause whenever they are
 * picked. What a handler throws comes out of the call; a checked exception other than {@link InterruptedException} is
 * wrapped as by Reactor's {@code Exceptions.propagate}.
 */
public final class Select {
    private final List<SelectClause<?>> clauses;
    private final boolean inOrder;

    private Select(List<SelectClause<?>> clauses, boolean inOrder) {
        this.clauses = clauses;
        this.inOrder = inOrder;
    }

    /**
     * Creates a select.
     *
     * @param clauses at least one, from {@code onReceive}, {@code onSend} and {@code onClose}
     * @return the select
     * @throws IllegalArgumentException if there is no clause
     */
    public static Select of(Clause... clauses) {
        if (clauses.length == 0) {
            throw new IllegalArgumentException("A select needs at least one clause");
        }
        List<SelectClause<?>> unwrapped = new ArrayList<>(clauses.length);
        for (Clause clause : clauses) {
            unwrapped.add(((ClauseAdapter) clause).clause);
        }
        return new Select(unwrapped, false);
    }

    /** {@return a select of the same clauses that prefers earlier ones, and so may starve later ones} */
    public Select inOrder() {
        return new Select(clauses, true);
    }

    /**
     * Waits until a clause is ready, and runs it.
     *
     * @return {@code SUCCESS}, or {@code CLOSED} when no clause can fire again
     * @throws InterruptedException if interrupted before or while waiting, when nothing has moved; or by a handler
     * @throws IllegalStateException on a Reactor non-blocking thread
     */
    public ChannelStatus await() throws InterruptedException {
        return await(Parker.FOREVER);
    }

    /**
     * As {@link #await()}, waiting no longer than this.
     *
     * @param timeout zero or less for no wait
     * @return {@code SUCCESS}, {@code CLOSED} when no clause can fire again, or {@code WOULD_BLOCK} on timeout
     * @throws InterruptedException if interrupted before or while waiting, when nothing has moved; or by a handler
     * @throws IllegalStateException on a Reactor non-blocking thread
     */
    public ChannelStatus await(Duration timeout) throws InterruptedException {
        return await(BlockingCall.nanosOf(timeout));
    }

    private ChannelStatus await(long timeout) throws InterruptedException {
        BlockingCall.checkAllowed("Select.await()");
        return QueueChannel.statusOf(new Selection(clauses, inOrder, timeout).run());
    }

    /**
     * Runs a clause if one is ready now. If its handler is interrupted, keeps the flag and throws
     * {@link java.util.concurrent.CancellationException}.
     *
     * @return {@code SUCCESS}, {@code WOULD_BLOCK} if none is ready, or {@code CLOSED} when none can fire again
     */
    public ChannelStatus tryNow() {
        try {
            return QueueChannel.statusOf(new Selection(clauses, inOrder, 0).run());
        } catch (InterruptedException interrupt) {
            throw BlockingCall.cancelled(interrupt);
        }
    }

    /**
     * One thing that a select can do. {@link ReceiveChannel#onReceive}, {@link ReceiveChannel#onClose} and
     * {@link SendChannel#onSend} make them.
     */
    public abstract static sealed class Clause permits ClauseAdapter {
        Clause() {}
    }

    /**
     * What to do with an item.
     *
     * @param <T> the type of the item
     */
    @FunctionalInterface
    public interface Handler<T> {
        /**
         * Handles an item that has left its channel.
         *
         * @param item the item
         * @throws Exception to be thrown by the select
         */
        void accept(T item) throws Exception;
    }

    /** What to do after a send or a close. */
    @FunctionalInterface
    public interface Action {
        /**
         * Runs the action.
         *
         * @throws Exception to be thrown by the select
         */
        void run() throws Exception;
    }
}
