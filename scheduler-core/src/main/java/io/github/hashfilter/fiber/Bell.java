package io.github.hashfilter.fiber;

import io.github.hashfilter.channel.spi.Parker;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Tells those who listen that something has changed. A listener signs up and then looks; a ringer changes volatile
 * state and then rings. So one of them sees the other.
 */
final class Bell {
    /** Every task has a bell, and few are listened to, so the set is made at first need. */
    private Set<Runnable> listeners = Set.of();

    private volatile boolean heard;

    /** The listener runs on the ringer's thread, at each ring until the result is disposed. */
    synchronized Disposable listen(Runnable listener) {
        if (!(listeners instanceof LinkedHashSet)) {
            listeners = new LinkedHashSet<>(2);
        }
        listeners.add(listener);
        heard = true;
        return () -> remove(listener);
    }

    private synchronized void remove(Runnable listener) {
        listeners.remove(listener);
        heard = !listeners.isEmpty();
    }

    void ring() {
        if (heard) {
            List<Runnable> now;
            synchronized (this) {
                now = List.copyOf(listeners);
            }
            now.forEach(Runnable::run);
        }
    }

    /** Completes once a condition holds that this bell announces, and that stays true. */
    Mono<Void> when(BooleanSupplier condition) {
        return Mono.create(sink -> {
            Runnable check = () -> {
                if (condition.getAsBoolean()) {
                    sink.success();
                }
            };
            sink.onDispose(listen(check));
            check.run();
        });
    }

    /** Waits for a condition that this bell announces. */
    void await(BooleanSupplier condition, Object blocker) throws InterruptedException {
        await(condition, blocker, Parker.FOREVER);
    }

    /** Returns false on timeout. */
    boolean await(BooleanSupplier condition, Object blocker, long nanos) throws InterruptedException {
        Parker parker = Parker.current();
        Disposable listening = listen(parker::unpark);
        try {
            return parkUntil(condition, parker, blocker, nanos);
        } finally {
            listening.dispose();
        }
    }

    /**
     * Parks until the condition holds, which whoever makes it so must follow with an unpark. Returns false on timeout.
     */
    static boolean parkUntil(BooleanSupplier condition, Parker parker, Object blocker, long nanos)
            throws InterruptedException {
        checkMayBlock(blocker);
        long start = nanos == Parker.FOREVER ? 0 : parker.nanoTime();
        while (true) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            if (condition.getAsBoolean()) {
                return true;
            }
            long left = nanos == Parker.FOREVER ? nanos : nanos - (parker.nanoTime() - start);
            if (left <= 0) {
                return false;
            }
            parker.park(blocker, left);
        }
    }

    static void checkMayBlock(Object call) {
        if (Schedulers.isInNonBlockingThread()) {
            throw new IllegalStateException(call + " is blocking, which is not supported in thread "
                    + Thread.currentThread().getName());
        }
    }
}
