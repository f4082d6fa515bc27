package io.github.hashfilter.channel;

import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a receive got: an item, or the reason why there is none.
 *
 * @param <T> the type of the item
 */
public final class Received<T> {
    private final ChannelStatus status;
    private final @Nullable T value;
    private final @Nullable Throwable cause;

    Received(ChannelStatus status, @Nullable T value, @Nullable Throwable cause) {
        this.status = status;
        this.value = value;
        this.cause = cause;
    }

    /** {@return {@code SUCCESS} exactly when there is an item} */
    public ChannelStatus status() {
        return status;
    }

    /**
     * Gives the item.
     *
     * @return the item
     * @throws NoSuchElementException unless the status is {@code SUCCESS}
     */
    public T value() {
        if (value == null) {
            throw new NoSuchElementException("Nothing was received: the status is " + status, cause);
        }
        return value;
    }

    /** {@return what the channel was closed with, if the status is {@code CLOSED}; otherwise null} */
    public @Nullable Throwable cause() {
        return cause;
    }

    /** Two results are equal when they have the same status, equal items and the same cause. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Received<?> received
                && status == received.status
                && Objects.equals(value, received.value)
                && cause == received.cause;
    }

    @Override
    public int hashCode() {
        return Objects.hash(status, value);
    }

    @Override
    public String toString() {
        return value != null ? status + "(" + value + ")" : cause != null ? status + "(" + cause + ")" : status.name();
    }
}
