package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;
import static io.github.hashfilter.channel.ChannelStatus.WOULD_BLOCK;

import java.util.ArrayDeque;
import java.util.Deque;

/** A channel as one thread sees it: its items, and a queue of those that wait for room. */
final class QueueModel {
    final Deque<Integer> items = new ArrayDeque<>();
    final Deque<Integer> waiting = new ArrayDeque<>();
    private final int capacity;
    private boolean closed;

    QueueModel(int capacity) {
        this.capacity = capacity;
    }

    ChannelStatus trySend(int item) {
        if (closed) {
            return CLOSED;
        }
        if (items.size() == capacity) {
            return WOULD_BLOCK;
        }
        items.add(item);
        return SUCCESS;
    }

    void sendAsync(int item) {
        if (trySend(item) == WOULD_BLOCK) {
            waiting.add(item);
        }
    }

    Received<Integer> tryPeek() {
        return new Received<>(!items.isEmpty() ? SUCCESS : closed ? CLOSED : WOULD_BLOCK, items.peek(), null);
    }

    Received<Integer> tryReceive() {
        Received<Integer> head = tryPeek();
        items.poll();
        if (!waiting.isEmpty()) {
            items.add(waiting.remove());
        }
        return head;
    }

    void close() {
        closed = true;
        waiting.clear();
    }
}
