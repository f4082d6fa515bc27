package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.ChannelStatus;
import java.util.ArrayList;
import java.util.List;

/** Rows that cross a {@link Channel}, from the source's thread to a worker. Neither side ever waits on it. */
final class ChannelRowQueue<T> extends RowQueue<T> {
    private final Channel<T> channel;
    /** Received and not yet released. The consumer's own. */
    private List<T> received = List.of();

    ChannelRowQueue(int capacity) {
        super(capacity);
        channel = Channel.bounded(capacity);
    }

    @Override
    void store(T row, long number, int held) {
        if (channel.trySend(row) != ChannelStatus.SUCCESS) {
            throw new AssertionError("The channel holds more rows than were offered");
        }
    }

    @Override
    List<T> read(long first, int count) {
        if (count > received.size()) {
            List<T> more = new ArrayList<>(count);
            more.addAll(received);
            channel.drainTo(more, count - received.size());
            received = more;
        }
        return count == received.size() ? received : received.subList(0, count);
    }

    @Override
    void drop(long first, int count) {
        received = count == received.size() ? List.of() : List.copyOf(received.subList(count, received.size()));
    }
}
