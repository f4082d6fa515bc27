package io.github.hashfilter.fiber.internal.waiting;

import io.github.hashfilter.channel.spi.Parker;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/**
 * Tells its listeners that something has changed. A listener registers and then checks its condition; whoever changes
 * the volatile state does so and then notifies. So one of them sees the other.
 */
public final class Notifier {
    /** Every task has a notifier, and few are listened to, so the set is made at first need. */
    private Set<Runnable> listeners = Set.of();

    private volatile boolean hasListeners;

    /** The listener runs on the notifying thread, at each change until the result is disposed. */
    public synchronized Disposable listen(Runnable listener) {
        if (!(listeners instanceof LinkedHashSet)) {
            listeners = new LinkedHashSet<>(2);
        }
        listeners.add(listener);
        hasListeners = true;
        return () -> remove(listener);
    }

    private synchronized void remove(Runnable listener) {
        listeners.remove(listener);
        hasListeners = !listeners.isEmpty();
    }

    public void notifyListeners() {
        if (hasListeners) {
            List<Runnable> now;
            synchronized (this) {
                now = List.copyOf(listeners);
            }
            now.forEach(Runnable::run);
        }
    }

    /** Completes once a condition holds that this notifier announces, and that stays true. */
    public Mono<Void> when(BooleanSupplier condition) {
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

    /** Waits for a condition that this notifier announces. */
    public void await(BooleanSupplier condition, Object blocker) throws InterruptedException {
        await(condition, blocker, Parker.FOREVER);
    }

    /** Returns false on timeout. */
    public boolean await(BooleanSupplier condition, Object blocker, long nanos) throws InterruptedException {
        Parker parker = Parker.current();
        Disposable listening = listen(parker::unpark);
        try {
            return Waits.parkUntil(condition, parker, blocker, nanos);
        } finally {
            listening.dispose();
        }
    }
}
