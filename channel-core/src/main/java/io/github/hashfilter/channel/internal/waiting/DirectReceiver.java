package io.github.hashfilter.channel.internal.waiting;

import org.jspecify.annotations.Nullable;

/** A channel's lone subscriber with unbounded demand, which waits outside the wait queue. See {@link ChannelCore}. */
public abstract class DirectReceiver<T> extends Waiter {
    /** Saves a thread-local look-up for each item. It needs no guard, since a thread uses it only if it is its own. */
    Wakeups.@Nullable Nesting lastSender;

    /** Emits the item on this thread, if the subscriber is idle and the channel open and empty. Says whether it did. */
    protected abstract boolean tryEmit(T item);
}
