package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

public final class Fixtures {
    public static final Duration PATIENCE = Duration.ofSeconds(30);
    public static final Duration INSTANT = Duration.ofMillis(1);

    private Fixtures() {}

    public static List<Integer> numbers(int from, int count) {
        return IntStream.range(from, from + count).boxed().toList();
    }

    /** Fills a bounded channel with zeros. */
    public static Channel<Integer> fill(Channel<Integer> channel) {
        while (channel.size() < channel.capacity()) {
            assertThat(channel.trySend(0)).isEqualTo(SUCCESS);
        }
        return channel;
    }

    /** A rendezvous for a capacity of 0. */
    public static <T> Channel<T> withCapacity(int capacity) {
        return capacity == 0 ? Channel.rendezvous() : Channel.bounded(capacity);
    }

    /** Makes the items ready to be received: they are queued if there is room, and otherwise their senders wait. */
    public static void supply(Channel<Integer> channel, int... items) {
        for (int item : items) {
            channel.sendAsync(item).subscribe();
        }
    }

    public static void sendEach(Channel<Integer> channel, int... items) {
        for (int item : items) {
            assertThat(channel.trySend(item)).isEqualTo(SUCCESS);
        }
    }

    public static List<Integer> drain(Channel<Integer> channel) {
        List<Integer> items = new ArrayList<>();
        channel.drainTo(items, Integer.MAX_VALUE);
        return items;
    }
}
