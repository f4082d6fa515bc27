package io.github.hashfilter.fiber.internal.turn;

import org.jspecify.annotations.Nullable;

/** First in, first out. Each entry has a number, and only those below {@code limit} may run. */
final class FifoQueue implements ReadyQueue {
    private @Nullable Node first;
    private @Nullable Node last;
    private long added;
    private long limit;

    @Override
    public boolean isEmpty() {
        return first == null;
    }

    @Override
    public void add(Node node) {
        node.number = added++;
        node.previous = last;
        if (last == null) {
            first = node;
        } else {
            last.next = node;
        }
        last = node;
    }

    @Override
    public boolean remove(Node node) {
        if (node.number == Node.OUT) {
            return false;
        }
        if (node.previous == null) {
            first = node.next;
        } else {
            node.previous.next = node.next;
        }
        if (node.next == null) {
            last = node.previous;
        } else {
            node.next.previous = node.previous;
        }
        node.previous = null;
        node.next = null;
        node.number = Node.OUT;
        return true;
    }

    @Override
    public void allowTick() {
        limit = added;
    }

    @Override
    public void allowStride() {
        allowTick();
    }

    @Override
    public void allowNone() {
        limit = 0;
    }

    @Override
    public void allowAll() {
        limit = Long.MAX_VALUE;
    }

    @Override
    public boolean hasAllowed() {
        return peek() != null;
    }

    @Override
    public @Nullable Schedulable take() {
        Schedulable next = peek();
        if (next != null) {
            remove(next.node());
        }
        return next;
    }

    @Override
    public @Nullable Schedulable peek() {
        return first != null && first.number < limit ? first.task : null;
    }
}
