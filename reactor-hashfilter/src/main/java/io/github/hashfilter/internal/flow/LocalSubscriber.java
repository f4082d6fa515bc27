package io.github.hashfilter.internal.flow;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.Exceptions;
import reactor.core.Fuseable;
import reactor.core.Fuseable.QueueSubscription;
import reactor.core.publisher.Operators;

/**
 * Decides each row at the moment it emits it. A row takes one of three ways:
 *
 * <ul>
 *   <li><b>Burst.</b> It came from within the pump's request. It waits in the queue if the stage gains from chunks.
 *   <li><b>Backlog.</b> Upstream has a queue to fuse with, and the pump polls it. This needs unbounded demand;
 *       otherwise rows would come out on the requesting thread rather than on the one that a {@code publishOn} chose.
 *   <li><b>Live.</b> It came of the source's own accord. From then on this is {@code Flux.filter}: demand goes straight
 *       upstream, so a source that cannot wait is never starved of it, and nothing is buffered again.
 * </ul>
 *
 * <p>A row bypasses the queue only when that is empty, so order is kept and emissions never overlap.
 */
final class LocalSubscriber<T, R> extends ChunkSubscriber<T, R> {
    private final BooleanSupplier gainsFromChunks;
    private volatile boolean live;
    private volatile @Nullable QueueSubscription<T> backlog;
    /** Until upstream's first signal, polling would emit on the subscribing thread. */
    private volatile boolean backlogSignalled;

    private volatile boolean backlogComplete;

    /** Set during {@code onSubscribe}. Not volatile: a thread only asks whether it sees itself here. */
    private @Nullable Thread subscribingThread;

    // The pump's own.
    private boolean pulled;
    private boolean buffering;
    private long bypassed;
    private long refusedInBurst;

    LocalSubscriber(
            CoreSubscriber<? super R> actual, Stage<T, R> stage, BooleanSupplier gainsFromChunks, int readAhead) {
        super(actual, stage, readAhead, readAhead, null);
        this.gainsFromChunks = gainsFromChunks;
        this.live = readAhead == 1;
    }

    @Override
    void subscribeDownstream() {
        subscribingThread = Thread.currentThread();
        super.subscribeDownstream();
        subscribingThread = null;
        if (backlog != null) {
            // Only now that this thread has left the pump, or it might be the one to poll.
            upstream.request(Long.MAX_VALUE);
        }
    }

    /** Fusion can be agreed only within {@code onSubscribe}, and before anything is requested. */
    @SuppressWarnings("unchecked")
    private void tryToFuse() {
        if (subscribingThread == Thread.currentThread()
                && wanted.get() == Long.MAX_VALUE
                && !stopped
                && upstream instanceof QueueSubscription<?> queue
                && queue.requestFusion(Fuseable.ASYNC) == Fuseable.ASYNC) {
            backlog = (QueueSubscription<T>) queue;
        }
    }

    @Override
    public void request(long n) {
        if (live) {
            upstream.request(n);
        } else if (backlog == null && Operators.validate(n)) {
            want(n);
            passDemandOn();
        }
    }

    private void passDemandOn() {
        if (!live) {
            pumpUnlessDraining();
            return;
        }
        long demand = wanted.getAndSet(0);
        if (demand > 0) {
            upstream.request(demand);
        }
    }

    @Override
    public void onNext(T row) {
        if (!tryOnNext(row)) {
            if (live) {
                upstream.request(1);
            } else {
                bypassed++;
                refusedInBurst++;
            }
        }
    }

    @Override
    public boolean tryOnNext(T row) {
        if (backlog != null) {
            backlogSignalled = true;
            pump();
            return true;
        }
        if (done) {
            Operators.onNextDropped(row, currentContext());
            return true;
        }
        if (live) {
            return emitAlone(row);
        }
        boolean inBurst = inBurst();
        if ((inBurst && buffering) || !held.isEmpty()) {
            enqueue(row);
            return true;
        }
        if (inBurst) {
            boolean counts = emitAlone(row);
            if (counts) {
                bypassed++;
            }
            return counts;
        }
        live = true;
        boolean counts = emitAlone(row);
        passDemandOn();
        return counts;
    }

    /** Returns whether the row used up demand. */
    private boolean emitAlone(T row) {
        if (stopped) {
            stage.discard(row);
            return true;
        }
        R result = stage.decide(row, Stage.ALONE);
        boolean taken = result != null && actual.tryOnNext(result);
        Throwable failure = stage.failure();
        if (failure == null) {
            return taken;
        }
        stop();
        actual.onError(failure);
        return true;
    }

    @Override
    long settled() {
        return held.released() + bypassed;
    }

    @Override
    boolean pull(int rows) {
        if (!pulled) {
            pulled = true;
            tryToFuse();
        }
        buffering = holdsRows && gainsFromChunks.getAsBoolean();
        QueueSubscription<T> queue = backlog;
        if (queue != null) {
            return backlogSignalled && poll(queue, rows);
        }
        super.pull(rows);
        if (refusedInBurst != 0) {
            want(refusedInBurst);
            refusedInBurst = 0;
        }
        return !live;
    }

    private boolean poll(QueueSubscription<T> queue, int rows) {
        for (int i = 0; i < rows && !stopped; i++) {
            boolean complete = backlogComplete;
            T row;
            try {
                row = queue.poll();
            } catch (Throwable error) {
                Exceptions.throwIfFatal(error);
                keepError(Operators.onOperatorError(upstream, error, currentContext()));
                super.onComplete();
                return false;
            }
            if (row == null) {
                if (complete) {
                    super.onComplete();
                }
                return false;
            }
            countPolled();
            if (buffering || !held.isEmpty()) {
                enqueue(row);
            } else {
                bypassed++;
                emitAlone(row);
            }
        }
        return true;
    }

    @Override
    void afterPump() {
        QueueSubscription<T> queue = backlog;
        if (queue != null && (stopped || done)) {
            queue.clear();
        } else if (live) {
            passDemandOn();
        }
    }

    @Override
    public void onComplete() {
        if (backlog == null) {
            super.onComplete();
        } else {
            backlogSignalled = true;
            backlogComplete = true;
            pump();
        }
    }

    @Override
    public void cancel() {
        super.cancel();
        if (backlog != null) {
            pump();
        }
    }
}
