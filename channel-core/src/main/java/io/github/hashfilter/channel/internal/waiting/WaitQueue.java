package io.github.hashfilter.channel.internal.waiting;

import org.jspecify.annotations.Nullable;

/** Nodes, first in, first out, any of which can leave in constant time. The channel's lock guards it. */
final class WaitQueue<T> {
    private @Nullable WaitNode<T> first;
    private @Nullable WaitNode<T> last;

    boolean isEmpty() {
        return first == null;
    }

    void add(WaitNode<T> node) {
        node.queued = true;
        node.previous = last;
        if (last == null) {
            first = node;
        } else {
            last.next = node;
        }
        last = node;
    }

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
}
