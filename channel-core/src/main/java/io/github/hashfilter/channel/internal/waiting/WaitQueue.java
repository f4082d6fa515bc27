package io.github.hashfilter.channel.internal.waiting;

import org.jspecify.annotations.Nullable;

/** Nodes, first in, first out, any of which can leave in constant time. The channel's lock guards it. */
final class WaitQueue<T> {
    private @Nullable WaitNode<T> first;
    private @Nullable WaitNode<T> last;
    /** The one field that may be read with no lock. */
    private volatile int size;

    boolean isEmpty() {
        return first == null;
    }

    int size() {
        return size;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
    void add(WaitNode<T> node) {
        node.queued = true;
        node.previous = last;
        if (last == null) {
            first = node;
        } else {
            last.next = node;
        }
        last = node;
        size++;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
    void remove(WaitNode<T> node) {
        if (!node.queued) {
            return;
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
        node.queued = false;
        node.previous = null;
        node.next = null;
        size--;
    }

    /** Removes nodes until one's waiter is still open, and picks that. Returns null if there is none. */
    @Nullable
    WaitNode<T> pickFirst() {
        for (WaitNode<T> node = first; node != null; node = first) {
            remove(node);
            if (node.waiter.tryPick(node)) {
                return node;
            }
        }
        return null;
    }

    /** As {@link #pickFirst}, for a {@linkplain WaitNode#tryMeet meeting}. */
    @Nullable
    WaitNode<T> meetFirst(@Nullable T handed) {
        for (WaitNode<T> node = first; node != null; node = first) {
            remove(node);
            if (node.tryMeet(handed)) {
                return node;
            }
        }
        return null;
    }

    /** The first node whose waiter is open and is not the given one, or null. */
    @Nullable
    WaitNode<T> firstOpen(@Nullable Waiter except) {
        WaitNode<T> node = first;
        while (node != null && (node.waiter == except || !node.waiter.isOpen())) {
            node = node.next;
        }
        return node;
    }
}
