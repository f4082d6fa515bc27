package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;
import static io.github.hashfilter.channel.ChannelStatus.WOULD_BLOCK;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** A channel as one thread sees it: its items, and the queues of those that wait for room and for an item. */
final class QueueModel {
    final Deque<Integer> items = new ArrayDeque<>();
    final Deque<Integer> waiting = new ArrayDeque<>();
    /** Each waiting receiver is the list that its item will go in. */
    final Deque<List<Integer>> receivers = new ArrayDeque<>();

    private final int capacity;
    private boolean closed;

    QueueModel(int capacity) {
        this.capacity = capacity;
    }

    ChannelStatus trySend(int item) {
        if (closed) {
            return CLOSED;
        }
        if (!receivers.isEmpty()) {
            receivers.remove().add(item);
            return SUCCESS;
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

    void receiveAsync(List<Integer> receiver) {
        Received<Integer> head = tryReceive();
        if (head.status() == SUCCESS) {
            receiver.add(head.value());
        } else if (head.status() == WOULD_BLOCK) {
            receivers.add(receiver);
        }
    }

    /** What can be received now. */
    Deque<Integer> available() {
        return capacity == 0 ? waiting : items;
    }

    Received<Integer> tryPeek() {
        Integer head = available().peek();
        return new Received<>(head != null ? SUCCESS : closed ? CLOSED : WOULD_BLOCK, head, null);
    }

    Received<Integer> tryReceive() {
        Received<Integer> head = tryPeek();
        if (!waiting.isEmpty()) {
            items.add(waiting.remove());
        }
        items.poll();
        return head;
    }

    void close() {
        closed = true;
        waiting.clear();
        receivers.clear();
    }
}
