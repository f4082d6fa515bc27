package io.github.hashfilter.channel.internal.waiting;

/** A channel's lone subscriber with unbounded demand, which waits outside the wait queue. See {@link ChannelCore}. */
public abstract class DirectReceiver<T> extends Waiter {
    /** Emits the item on this thread, if the subscriber is idle and the channel open and empty. Says whether it did. */
    protected abstract boolean tryEmit(T item);
}
