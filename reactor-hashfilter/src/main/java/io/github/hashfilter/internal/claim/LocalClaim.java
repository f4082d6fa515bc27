package io.github.hashfilter.internal.claim;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * A claim on keys of a set in this process. For one thread at a time.
 *
 * <p>It takes all of its locks or none, and holds none while it waits, so claims cannot deadlock. After a conflict it
 * locks in the order of the hashes, so two that retry together do not keep turning each other back. It looks in the set
 * once it has the locks, and a confirmation inserts before it unlocks, so no key is claimed twice.
 */
final class LocalClaim implements KeyClaim {
    private final KeyLocks locks;
    /** By position, and null where the key is a repeat. */
    private final @Nullable AbsentKey[] keys;
    /** The positions in the order of locking, or null for their own order. */
    private int @Nullable [] order;

    LocalClaim(KeyLocks locks, @Nullable AbsentKey[] keys) {
        this.locks = locks;
        this.keys = keys;
    }

    /** Returns null once it has the keys that are still absent. Otherwise it has none, and returns one to wait for. */
    @Nullable
    AbsentKey tryAcquire() {
        try {
            AbsentKey busy = lockAll();
            if (busy == null) {
                dropRepeats();
            } else {
                unlockAll();
                orderByHash();
            }
            return busy;
        } catch (Throwable failure) {
            unlockAll();
            throw failure;
        }
    }

    private @Nullable AbsentKey lockAll() {
        int[] positions = order;
        int count = positions == null ? keys.length : positions.length;
        for (int step = 0; step < count; step++) {
            int position = positions == null ? step : positions[step];
            AbsentKey key = keys[position];
            if (key != null && !key.locked) {
                KeyLocks.Outcome outcome = locks.tryLock(key, this);
                if (outcome == KeyLocks.Outcome.BUSY) {
                    return key;
                }
                key.locked = outcome == KeyLocks.Outcome.LOCKED;
                keys[position] = key.locked ? key : null;
            }
        }
        return null;
    }

    private void dropRepeats() {
        for (int position = 0; position < keys.length; position++) {
            AbsentKey key = keys[position];
            if (key != null && key.isRepeat()) {
                keys[position] = null;
                KeyLocks.WaitQueue queue = locks.unlock(key, this);
                if (queue != null) {
                    queue.serve();
                }
            }
        }
    }

    /** The sort is stable, so a repeated key is still met first where it first stands. */
    private void orderByHash() {
        if (order == null && keys.length > 1) {
            order = IntStream.range(0, keys.length)
                    .filter(this::holds)
                    .boxed()
                    .sorted(Comparator.comparingInt(position -> Objects.hashCode(keys[position])))
                    .mapToInt(Integer::intValue)
                    .toArray();
        }
    }

    /** Frees all before it wakes any, or a batch that waits would meet the next of them and wait again, key by key. */
    void unlockAll() {
        List<KeyLocks.WaitQueue> queues = null;
        for (AbsentKey key : keys) {
            if (key != null && key.locked) {
                key.locked = false;
                KeyLocks.WaitQueue queue = locks.unlock(key, this);
                if (queue != null) {
                    queues = queues == null ? new ArrayList<>() : queues;
                    queues.add(queue);
                }
            }
        }
        if (queues != null) {
            queues.forEach(KeyLocks.WaitQueue::serve);
        }
    }

    boolean holdsAny() {
        for (AbsentKey key : keys) {
            if (key != null) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean holds(int position) {
        return keys[position] != null;
    }

    @Override
    public Mono<Void> confirm() {
        try {
            for (AbsentKey key : keys) {
                if (key != null) {
                    key.insert();
                }
            }
        } finally {
            unlockAll();
        }
        return Mono.empty();
    }

    @Override
    public Mono<Void> release() {
        unlockAll();
        return Mono.empty();
    }
}
