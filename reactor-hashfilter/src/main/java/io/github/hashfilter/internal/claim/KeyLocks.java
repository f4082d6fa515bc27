package io.github.hashfilter.internal.claim;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/**
 * A lock for each key, which no thread blocks on. A key is free if it is not in the map. It maps to its owner until
 * someone has to wait, and from then on to a {@link WaitQueue}, which knows the owner.
 *
 * <p>An owner that unlocks and a waiter that arrives both change the key's entry, atomically. So either the waiter
 * finds the key free, or the owner finds the queue and serves it: no wake-up is lost. A queue is served by one thread
 * at a time, in a loop, so a run of owners that each unlock at once needs no stack. No callback runs under a monitor.
 */
final class KeyLocks {
    enum Outcome {
        LOCKED,
        ALREADY_OWN,
        BUSY
    }

    /** One who waits to own a key. Its callback runs once it does. */
    record Waiter(Object owner, Runnable onLocked) {}

    /** Wide enough that two threads seldom share a cache line. The map allocates it with the first lock. */
    private final ConcurrentMap<Object, Object> entries = new ConcurrentHashMap<>(512);

    Outcome tryLock(Object key, Object owner) {
        Object entry = entries.putIfAbsent(key, owner);
        if (entry == null) {
            return Outcome.LOCKED;
        }
        boolean own = entry == owner || (entry instanceof WaitQueue queue && queue.isOwnedBy(owner));
        return own ? Outcome.ALREADY_OWN : Outcome.BUSY;
    }

    /** Queues the waiter. The caller must then {@link WaitQueue#serve} the queue, since the key may be free. */
    WaitQueue enqueue(Object key, Waiter waiter) {
        while (true) {
            Object entry =
                    entries.compute(key, (same, old) -> old instanceof WaitQueue ? old : new WaitQueue(key, old));
            if (entry instanceof WaitQueue queue && queue.tryAdd(waiter)) {
                return queue;
            }
        }
    }

    /** Returns the key's queue, if it has one, which the caller must {@link WaitQueue#serve}. */
    @Nullable
    WaitQueue unlock(Object key, Object owner) {
        if (!entries.remove(key, owner) && entries.get(key) instanceof WaitQueue queue) {
            queue.disown(owner);
            return queue;
        }
        return null;
    }

    /** Those who wait for one key, oldest first. Its monitor guards it. */
    final class WaitQueue {
        private final Object key;
        private final Set<Waiter> waiters = new LinkedHashSet<>();
        private @Nullable Object owner;
        private boolean beingServed;
        /** It has left the map, and takes no more waiters. */
        private boolean closed;

        private WaitQueue(Object key, @Nullable Object owner) {
            this.key = key;
            this.owner = owner;
        }

        private synchronized boolean tryAdd(Waiter waiter) {
            return !closed && waiters.add(waiter);
        }

        synchronized void remove(Waiter waiter) {
            waiters.remove(waiter);
        }

        private synchronized boolean isOwnedBy(Object candidate) {
            return owner == candidate;
        }

        private synchronized void disown(Object candidate) {
            if (owner == candidate) {
                owner = null;
            }
        }

        /** Hands the key to one waiter after another, for as long as it is free. */
        void serve() {
            if (startServing()) {
                ClaimCalls.makeOnShallowStack(() -> {
                    for (Waiter next = nextOwner(); next != null; next = nextOwner()) {
                        next.onLocked.run();
                    }
                });
            }
        }

        private synchronized boolean startServing() {
            boolean idle = !beingServed;
            beingServed = true;
            return idle;
        }

        private synchronized @Nullable Waiter nextOwner() {
            if (owner == null && !waiters.isEmpty()) {
                Waiter first = waiters.iterator().next();
                waiters.remove(first);
                owner = first.owner;
                return first;
            }
            if (owner == null) {
                closed = true;
                entries.remove(key, this);
            }
            beingServed = false;
            return null;
        }
    }
}
