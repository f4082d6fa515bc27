package io.github.hashfilter.channel.internal.reactive;

import io.github.hashfilter.channel.internal.buffer.Spin;
import io.github.hashfilter.channel.internal.waiting.ChannelCore;
import io.github.hashfilter.channel.internal.waiting.DirectReceiver;
import io.github.hashfilter.channel.internal.waiting.WaitNode;
import io.github.hashfilter.channel.internal.waiting.Waiter;
import io.github.hashfilter.channel.internal.waiting.Wakeups;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Scannable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** A channel's items, or lists of them, taken as they are requested. */
public final class ReceiveFlux<T, R> extends Flux<R> {
    private final ChannelCore<T> core;
    private final Supplier<@Nullable R> take;
    private final Function<T, R> alone;
    private final BiConsumer<R, Context> discard;

    private ReceiveFlux(
            ChannelCore<T> core, Supplier<@Nullable R> take, Function<T, R> alone, BiConsumer<R, Context> discard) {
        this.core = core;
        this.take = take;
        this.alone = alone;
        this.discard = discard;
    }

    public static <T> Flux<T> of(ChannelCore<T> core) {
        return onAssembly(new ReceiveFlux<T, T>(core, core::poll, item -> item, Operators::onDiscard));
    }

    public static <T> Flux<List<T>> ofLists(ChannelCore<T> core, Supplier<@Nullable List<T>> take) {
        return onAssembly(new ReceiveFlux<T, List<T>>(
                core, take, item -> new ArrayList<>(List.of(item)), Operators::onDiscardMultiple));
    }

    @Override
    public void subscribe(CoreSubscriber<? super R> actual) {
        Receiver receiver = new Receiver(actual);
        actual.onSubscribe(receiver);
        receiver.watcher.start();
    }

    /**
     * One drain loop, guarded by a counter, does all the taking and signalling. Requests, a cancel, the channel's end
     * and a picked node each only run it. It is in the receivers' wait queue only while it has demand and found no
     * item.
     */
    private final class Receiver implements Subscription, Scannable {
        private final CoreSubscriber<? super R> actual;
        private final CloseWatcher<T> watcher = new CloseWatcher<>(core, this::drain);
        private final AtomicLong requested = new AtomicLong();
        private final AtomicInteger passesDue = new AtomicInteger();
        private final DirectReceiver<T> direct = new DirectReceiver<>() {
            @Override
            protected void wake() {
                drain();
            }

            @Override
            protected boolean tryEmit(T item) {
                return tryEmitAtOnce(item);
            }
        };
        private volatile boolean cancelled;
        private volatile boolean ended;

        // The drain loop's own.
        private @Nullable WaitNode<T> node;

        Receiver(CoreSubscriber<? super R> actual) {
            this.actual = actual;
        }

        @Override
        public void request(long n) {
            if (Operators.validate(n)) {
                requested.accumulateAndGet(n, Operators::addCap);
                drain();
            }
        }

        @Override
        public void cancel() {
            cancelled = true;
            drain();
        }

        private void drain() {
            // With another pass due already there is nothing to write, so senders leave the drainer's cache line alone.
            if (passesDue.get() <= 1 && passesDue.getAndIncrement() == 0) {
                drainOnce();
                leaveLoop();
            }
        }

        /** Holds the loop, so that no earlier item is still on its way out and the end comes after this one. */
        private boolean tryEmitAtOnce(T item) {
            if (passesDue.get() != 0 || !passesDue.compareAndSet(0, 1)) {
                return false;
            }
            boolean emits = !cancelled && core.buffer.isIdle();
            try {
                if (emits) {
                    actual.onNext(alone.apply(item));
                }
                leaveLoop();
            } catch (Throwable error) {
                Wakeups.report(error);
            }
            return emits;
        }

        private void leaveLoop() {
            while (!passesDue.compareAndSet(1, 0)) {
                passesDue.set(1);
                drainOnce();
            }
        }

        private void drainOnce() {
            if (ended) {
                return;
            }
            int takenSinceEmpty = 0;
            while (!cancelled && requested.get() > 0) {
                if (node != null && node.waiter.isOpen()) {
                    return;
                }
                R taken = takeNext();
                if (taken != null) {
                    takenSinceEmpty = Math.min(takenSinceEmpty + 1, 2);
                    if (takenSinceEmpty > 1 && core.isDirect(direct)) {
                        // It needs no waking while it is behind, so senders need not touch its cache lines.
                        core.clearDirect(direct);
                    }
                    emit(taken);
                } else if (core.buffer.isDrained()) {
                    break;
                } else if (takenSinceEmpty > 1 && !core.isRendezvous()) {
                    // Another thread has been sending meanwhile, and more is cheaper to wait for than to be woken for.
                    takenSinceEmpty = 0;
                    Spin.forBatch(core.buffer.capacity);
                } else if (core.isDirect(direct)) {
                    return;
                } else if (requested.get() != Long.MAX_VALUE || !core.trySetDirect(direct)) {
                    joinWaitQueue();
                }
            }
            if (cancelled) {
                end();
            } else if (core.buffer.isDrained()) {
                end();
                Throwable cause = core.cause();
                if (cause == null) {
                    actual.onComplete();
                } else {
                    actual.onError(cause);
                }
            }
        }

        /** What a sender handed to the node, which is no longer waiting, or else what the channel has. */
        private @Nullable R takeNext() {
            if (node != null) {
                T handed = node.received();
                node = null;
                if (handed != null) {
                    return alone.apply(handed);
                }
            }
            return take.get();
        }

        private void emit(R taken) {
            // Unbounded demand writes nothing here, which senders would have to fetch again.
            if (requested.get() != Long.MAX_VALUE) {
                requested.updateAndGet(demand -> demand == Long.MAX_VALUE ? demand : demand - 1);
            }
            if (cancelled) {
                discard.accept(taken, actual.currentContext());
            } else {
                actual.onNext(taken);
            }
        }

        private void joinWaitQueue() {
            WaitNode<T> joining = new WaitNode<>(Waiter.calling(this::drain), WaitNode.Kind.RECEIVE, null);
            node = core.join(joining) ? joining : null;
        }

        private void end() {
            ended = true;
            core.clearDirect(direct);
            watcher.stop();
            WaitNode<T> last = node;
            if (last != null && last.waiter.tryGiveUp()) {
                core.leave(last);
            } else if (last != null) {
                passOnOrDiscard(last.received());
            }
        }

        private void passOnOrDiscard(@Nullable T handed) {
            if (handed == null) {
                core.passOn();
            } else {
                Operators.onDiscard(handed, actual.currentContext());
            }
        }

        @Override
        @SuppressWarnings("rawtypes") // Scannable declares it so.
        public @Nullable Object scanUnsafe(Attr key) {
            if (key == Attr.ACTUAL) return actual;
            if (key == Attr.CANCELLED) return cancelled;
            if (key == Attr.TERMINATED) return ended && !cancelled;
            if (key == Attr.BUFFERED) return core.buffer.size();
            if (key == Attr.CAPACITY) return core.buffer.capacity;
            return null;
        }
    }
}
