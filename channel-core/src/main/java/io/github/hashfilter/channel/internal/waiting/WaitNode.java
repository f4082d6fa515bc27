package io.github.hashfilter.channel.internal.waiting;

import org.jspecify.annotations.Nullable;

/**
 * A {@link Waiter}'s place in one channel's wait queue. Its fields are written under the channel's lock. What a meeting
 * writes comes before the waiter's CAS and counts only if that succeeds, so the node's owner reads it with no lock.
 */
public final class WaitNode<T> {
    public enum Kind {
        /** Waits for room or to meet a receiver, and is then sent for: the channel moves its item. */
        SEND,
        /** Waits for an item or a close. Unless it has met a sender, it must then try for itself. */
        RECEIVE,
        /** Woken by the close, and by the drain that follows. */
        END
    }

    public final Waiter waiter;
    public final Kind kind;

    @Nullable
    T item;

    /** Whether its item went into the buffer. */
    boolean admitted;

    private boolean met;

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

    /** Picks this node for a meeting, in which a receiver is handed an item and a sender is handed null. */
    boolean tryMeet(@Nullable T handed) {
        met = true;
        if (handed != null) {
            item = handed;
        }
        return waiter.tryPick(this);
    }

    boolean hasMet() {
        return waiter.picked(this) && met;
    }

    /** For a sender that has been woken. */
    public boolean wasSent() {
        return admitted || hasMet();
    }

    /** The item that a sender handed to this receiver, if one did. Nobody else can have it. */
    public @Nullable T received() {
        return hasMet() ? item : null;
    }
}
