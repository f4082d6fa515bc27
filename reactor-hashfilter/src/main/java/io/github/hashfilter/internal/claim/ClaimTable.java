package io.github.hashfilter.internal.claim;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;

/**
 * The claims on one set in this process: for each key that is wanted, a queue of those who want it. This object's
 * monitor guards the queues, and no subscriber runs under it.
 *
 * <p>A queue is served by one thread at a time, in a loop, so a run of claimants that each fail at once needs no stack.
 * A claimant looks in the set when its turn comes; a confirmation inserts before it ends the claim, so it is seen.
 */
public final class ClaimTable<K> {
    private final Consumer<K> insert;
    private final Function<K, Object> identity;
    private final Predicate<K> isRepeat;
    private final Map<Object, WaitQueue> queues = new HashMap<>();

    public ClaimTable(Consumer<K> insert, Function<K, Object> identity, Predicate<K> isRepeat) {
        this.insert = insert;
        this.identity = identity;
        this.isRepeat = isRepeat;
    }

    public Mono<KeyClaim> claim(K key) {
        requireNonNull(key, "key");
        // Not Mono.create: a value that races its cancel is dropped there, past the discard hook that would release it.
        return new Mono<>() {
            @Override
            public void subscribe(CoreSubscriber<? super KeyClaim> claimant) {
                claimant.onSubscribe(new Request(key, claimant));
            }
        };
    }

    private final class Request implements Subscription {
        final K key;
        final CoreSubscriber<? super KeyClaim> claimant;
        volatile boolean cancelled;
        private final AtomicBoolean requested = new AtomicBoolean();
        private @Nullable Waiter waiter;

        Request(K key, CoreSubscriber<? super KeyClaim> claimant) {
            this.key = key;
            this.claimant = claimant;
        }

        @Override
        public void request(long n) {
            if (!Operators.validate(n) || requested.getAndSet(true) || cancelled) {
                return;
            }
            WaitQueue queue;
            try {
                queue = isRepeat.test(key) ? null : join(identity.apply(key));
            } catch (Throwable failure) {
                claimant.onError(failure);
                return;
            }
            if (queue == null) {
                claimant.onComplete();
            } else {
                queue.serve();
            }
        }

        private WaitQueue join(Object id) {
            synchronized (ClaimTable.this) {
                WaitQueue queue = queues.computeIfAbsent(id, WaitQueue::new);
                waiter = new Waiter(queue, this);
                queue.waiting.add(waiter);
                return queue;
            }
        }

        @Override
        public void cancel() {
            cancelled = true;
            synchronized (ClaimTable.this) {
                if (waiter != null) {
                    waiter.queue.waiting.remove(waiter);
                }
            }
        }
    }

    private final class WaitQueue {
        final Object id;
        final Set<Waiter> waiting = new LinkedHashSet<>();
        boolean held;
        boolean served;

        WaitQueue(Object id) {
            this.id = id;
        }

        void serve() {
            synchronized (ClaimTable.this) {
                if (served) {
                    return;
                }
                served = true;
            }
            for (Waiter waiter = next(); waiter != null; waiter = next()) {
                try {
                    waiter.begin();
                } catch (Throwable claimantFault) {
                    // It is no fault of whoever serves, nor of those next in queue.
                    Operators.onErrorDropped(claimantFault, waiter.request.claimant.currentContext());
                }
            }
        }

        private @Nullable Waiter next() {
            synchronized (ClaimTable.this) {
                if (held || waiting.isEmpty()) {
                    served = false;
                    if (!held) {
                        queues.remove(id, this);
                    }
                    return null;
                }
                Iterator<Waiter> first = waiting.iterator();
                Waiter waiter = first.next();
                first.remove();
                held = true;
                return waiter;
            }
        }
    }

    private final class Waiter implements KeyClaim {
        final WaitQueue queue;
        final Request request;
        private final AtomicBoolean ended = new AtomicBoolean();

        Waiter(WaitQueue queue, Request request) {
            this.queue = queue;
            this.request = request;
        }

        void begin() {
            if (request.cancelled) {
                end();
                return;
            }
            boolean repeat;
            try {
                repeat = isRepeat.test(request.key);
            } catch (Throwable failure) {
                end();
                request.claimant.onError(failure);
                return;
            }
            if (repeat) {
                end();
            } else {
                request.claimant.onNext(this);
            }
            request.claimant.onComplete();
        }

        @Override
        public Mono<Void> confirm() {
            return Mono.fromRunnable(() -> {
                try {
                    insert.accept(request.key);
                } finally {
                    end();
                }
            });
        }

        @Override
        public Mono<Void> release() {
            return Mono.fromRunnable(this::end);
        }

        private void end() {
            if (ended.compareAndSet(false, true)) {
                synchronized (ClaimTable.this) {
                    queue.held = false;
                }
                queue.serve();
            }
        }
    }
}
