package io.github.hashfilter.channel.internal.waiting;

import org.jspecify.annotations.Nullable;

/** A {@link Waiter}'s place in one channel's wait queue. The channel's lock guards its fields. */
public final class WaitNode<T> {
    public enum Kind {
        /** Waits for room, and is then sent for: the channel moves its item. */
        SEND,
        /** Waits for an item or a close, and must then try for itself. */
        RECEIVE,
        /** Woken by the close, and by the drain that follows. */
        END
    }

    public final Waiter waiter;
    public final Kind kind;
    final @Nullable T item;
    public boolean sent;

    @Nullable
    WaitNode<T> previous;

    @Nullable
    WaitNode<T> next;

    boolean queued;

    public WaitNode(Waiter waiter, Kind kind, @Nullable T item) {
        this.waiter = waiter;
        this.kind = kind;
        this.item = item;
    }
}
