package io.github.hashfilter.fiber.internal.turn;

import org.jspecify.annotations.Nullable;

/**
 * Tasks, first in, first out, linked through themselves so that a yield allocates nothing. The dispatcher guards it.
 */
final class ReadyQueue {
    /** A task's place in the queue. */
    static final class Node {
        private static final long OUT = -1;

        private final Schedulable task;
        private @Nullable Node previous;
        private @Nullable Node next;
        private long number = OUT;

        Node(Schedulable task) {
            this.task = task;
        }
    }

    private @Nullable Node first;
    private @Nullable Node last;
    private long added;

    boolean isEmpty() {
        return first == null;
    }

    /** How many have ever been added, and so the number that the next will get. */
    long added() {
        return added;
    }

    void add(Node node) {
        node.number = added++;
        node.previous = last;
        if (last == null) {
            first = node;
        } else {
            last.next = node;
        }
        last = node;
    }

    /** Returns whether it was queued. */
    boolean remove(Node node) {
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

    /** The first task, if its number is below the limit. */
    @Nullable
    Schedulable firstBelow(long limit) {
        return first != null && first.number < limit ? first.task : null;
    }
}
