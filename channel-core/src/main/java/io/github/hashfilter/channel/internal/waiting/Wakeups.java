package io.github.hashfilter.channel.internal.waiting;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Waiters that were picked under a channel's lock, to be woken after it. */
public final class Wakeups {
    /**
     * A subscriber that is woken may wake the next, and so on through any number. Past this depth they are deferred.
     */
    private static final int MAX_DEPTH = 16;

    private static final ThreadLocal<Nesting> NESTING = ThreadLocal.withInitial(Nesting::new);

    private final List<Waiter> waiters = new ArrayList<>(2);

    /** One thread's wake-ups in progress. */
    static final class Nesting {
        final Thread thread = Thread.currentThread();
        final Queue<Waiter> deferred = new ArrayDeque<>(1);
        int depth;
    }

    void add(@Nullable WaitNode<?> picked) {
        if (picked != null) {
            waiters.add(picked.waiter);
        }
    }

    void add(@Nullable Waiter direct) {
        if (direct != null) {
            waiters.add(direct);
        }
    }

    void addAll(WaitQueue<?> queue) {
        while (!queue.isEmpty()) {
            add(queue.pickFirst());
        }
    }

    /** Threads come first, so that a slow subscriber does not hold them up. */
    void run() {
        for (Waiter waiter : waiters) {
            if (!waiter.runsUserCode()) {
                waiter.wake();
            }
        }
        for (Waiter waiter : waiters) {
            if (waiter.runsUserCode()) {
                wakeNested(waiter);
            }
        }
    }

    static void wake(Waiter waiter) {
        if (waiter.runsUserCode()) {
            wakeNested(waiter);
        } else {
            waiter.wake();
        }
    }

    static void wakeNested(Waiter waiter) {
        Nesting nesting = NESTING.get();
        if (nesting.depth == MAX_DEPTH) {
            nesting.deferred.add(waiter);
            return;
        }
        nesting.depth++;
        try {
            wakeGuarded(waiter);
        } finally {
            leave(nesting);
        }
    }

    /**
     * Returns whether the direct receiver took the item. It never runs at the greatest depth, so it leaves no deferred
     * waiter behind.
     */
    static <T> boolean handOver(DirectReceiver<T> direct, T item) {
        Nesting nesting = direct.lastSender;
        if (nesting == null || nesting.thread != Thread.currentThread()) {
            nesting = NESTING.get();
            direct.lastSender = nesting;
        }
        int depth = nesting.depth;
        if (depth + 1 >= MAX_DEPTH) {
            return false;
        }
        nesting.depth = depth + 1;
        try {
            return direct.tryEmit(item);
        } finally {
            nesting.depth = depth;
        }
    }

    private static void leave(Nesting nesting) {
        try {
            for (Waiter next = nesting.deferred.poll(); next != null; next = nesting.deferred.poll()) {
                wakeGuarded(next);
            }
        } finally {
            nesting.depth--;
        }
    }

    private static void wakeGuarded(Waiter waiter) {
        try {
            waiter.wake();
        } catch (Throwable error) {
            report(error);
        }
    }

    /** A subscriber's fault must not fail the call that woke it, whose item has moved already. */
    public static void report(Throwable error) {
        Exceptions.throwIfJvmFatal(error);
        Operators.onErrorDropped(error, Context.empty());
    }
}
