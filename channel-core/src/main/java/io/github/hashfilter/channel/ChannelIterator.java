package io.github.hashfilter.channel;

import io.github.hashfilter.channel.internal.blocking.BlockingCall;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;

/** Receives in {@code hasNext}, and holds that one item until {@code next}. */
final class ChannelIterator<T> implements Iterator<T> {
    private final ReceiveChannel<T> channel;
    private @Nullable T held;

    ChannelIterator(ReceiveChannel<T> channel) {
        this.channel = channel;
    }

    @Override
    public boolean hasNext() {
        if (held == null) {
            held = receive();
        }
        return held != null;
    }

    @Override
    public T next() {
        T item = held != null ? held : receive();
        held = null;
        if (item == null) {
            throw new NoSuchElementException("The channel is closed and drained");
        }
        return item;
    }

    private @Nullable T receive() {
        try {
            Received<T> received = channel.receive();
            if (received.cause() != null) {
                throw Exceptions.propagate(received.cause());
            }
            return received.status() == ChannelStatus.SUCCESS ? received.value() : null;
        } catch (InterruptedException interrupt) {
            throw BlockingCall.cancelled(interrupt);
        }
    }
}
