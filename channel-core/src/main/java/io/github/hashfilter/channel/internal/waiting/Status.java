package io.github.hashfilter.channel.internal.waiting;

/** How an attempt to move an item ended. The API's {@code ChannelStatus} has the same three. */
public enum Status {
    SUCCESS,
    WOULD_BLOCK,
    CLOSED
}
