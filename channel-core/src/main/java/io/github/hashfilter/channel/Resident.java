package io.github.hashfilter.channel;

/** A channel's lone subscriber with unbounded demand, which waits outside the line. See {@link ChannelCore}. */
abstract class Resident<T> extends Waiter {
    /** Emits the item on this thread, if the subscriber is idle and the channel open and empty. Says whether it did. */
    abstract boolean tryEmit(T item);
}
