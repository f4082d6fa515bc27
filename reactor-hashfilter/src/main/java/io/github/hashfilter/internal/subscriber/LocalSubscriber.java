package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.internal.filter.RowFilter;
import io.github.hashfilter.internal.readahead.Chunking;
import io.github.hashfilter.internal.readahead.ReadAheadPolicy;
import io.github.hashfilter.internal.readahead.ReuseDetector;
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
 *   <li><b>Burst.</b> It came from within the request loop's request. It waits in the queue if the user chose chunks,
 *       or if the filter gains from them and the {@link ReadAheadPolicy} allows it.
 *   <li><b>Backlog.</b> Upstream has a queue to fuse with, and the request loop polls it. This needs unbounded demand;
 *       otherwise rows would come out on the requesting thread rather than on the one that a {@code publishOn} chose.
 *   <li><b>Live.</b> It came of the source's own accord. From then on this is {@code Flux.filter}: demand goes straight
 *       upstream, so a source that cannot wait is never starved of it, and nothing is buffered again.
 * </ul>
 *
 * <p>A row bypasses the queue only when that is empty, so order is kept and emissions never overlap.
 */
public final class LocalSubscriber<T, R> extends ChunkSubscriber<T, R> {
    private final boolean chunksChosen;
    private volatile boolean live;
    private volatile @Nullable QueueSubscription<T> backlog;
    /** Until upstream's first signal, polling would emit on the subscribing thread. */
    private volatile boolean backlogSignalled;

    private volatile boolean backlogComplete;

    /** Set during {@code onSubscribe}. Not volatile: a thread only asks whether it sees itself here. */
    private @Nullable Thread subscribingThread;

    // The request loop's own.
    private boolean pulled;
    private long bypassed;
    private long refusedInBurst;

    /** Made once the filter gains from chunks and has had more than one row. */
    private @Nullable ReadAheadPolicy policy;

    /** Set by the stall detector, and cleared when the policy is told. */
    private volatile boolean stalled;

    public LocalSubscriber(CoreSubscriber<? super R> actual, RowFilter<T, R> filter, Chunking chunking) {
        super(actual, filter, chunking, chunking.readAhead(), null);
        this.chunksChosen = chunking.chosen();
    }

    @Override
    protected void subscribeDownstream() {
        subscribingThread = Thread.currentThread();
        super.subscribeDownstream();
        subscribingThread = null;
        if (backlog != null) {
            // Only now that this thread has left the request loop, or it might be the one to poll.
            upstream.request(Long.MAX_VALUE);
        }
    }

    /** Fusion can be agreed only within {@code onSubscribe}, and before anything is requested. */
    @SuppressWarnings("unchecked")
    private void tryToFuse() {
        if (subscribingThread == Thread.currentThread()
                && wantsAll()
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
            requestUnlessDraining();
            return;
        }
        long demand = takeAllWanted();
        if (demand > 0) {
            upstream.request(demand);
        }
    }

    @Override
    public void onNext(T row) {
        if (!tryOnNext(row)) {
            upstream.request(1);
        }
    }

    @Override
    public boolean tryOnNext(T row) {
        if (live && !stopped) {
            return emitAlone(row);
        }
        if (backlog != null) {
            backlogSignalled = true;
            requestMore();
        } else if (done) {
            Operators.onNextDropped(row, currentContext());
        } else if (inBurst()) {
            onRowAtHand(row);
        } else if (stopped || !held.isEmpty()) {
            enqueue(row);
        } else {
            live = true;
            filter.reportTo(null);
            boolean counts = emitAlone(row);
            passDemandOn();
            return counts;
        }
        return true;
    }

    /**
     * A row that the request loop fetched. One that is refused still ends its request, or a run of repeats would never.
     */
    private void onRowAtHand(T row) {
        if (holdsRows ? keepsHolding(row) : !held.isEmpty()) {
            enqueue(row);
        } else if (stopped) {
            bypassed++;
            filter.discard(row);
        } else {
            if (bypassed++ == 1) {
                startPolicy();
            }
            if (!emitAlone(row)) {
                refusedInBurst++;
            }
        }
    }

    /**
     * After a stall or a sign of reuse, the rest of the burst goes a row at a time. Returns whether this row must still
     * be queued.
     */
    private boolean keepsHolding(T row) {
        if (!stalled && !mayBeRefilled(row)) {
            return true;
        }
        holdsRows = false;
        awaitTimer();
        drain();
        return !held.isEmpty();
    }

    /** Each row held from now on could be overwritten. Rows that go alone show the detector whether they would be. */
    private boolean mayBeRefilled(T row) {
        return !chunksChosen && held.endsWith(row) && !ReuseDetector.isImmutable(row);
    }

    @Override
    void onStall() {
        stalled = !chunksChosen;
    }

    private void startPolicy() {
        if (policy == null && !chunksChosen && filter.gainsFromChunks()) {
            ReuseDetector reuse = new ReuseDetector(filter::contentHash);
            policy = new ReadAheadPolicy(reuse, System::nanoTime);
            filter.reportTo(reuse);
        }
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
        if (bypassed > 1 && !live) {
            startPolicy();
        }
        if (policy == null) {
            holdsRows = chunksChosen && mayEmitElsewhere();
            return fetch(rows);
        }
        return fetchUnder(policy, rows);
    }

    private boolean fetchUnder(ReadAheadPolicy policy, int rows) {
        if (stalled) {
            stalled = false;
            policy.onStall();
        }
        holdsRows = rows > 1 && policy.isEarned() && mayEmitElsewhere();
        long before = bypassed + held.offered();
        policy.beforeRequest();
        boolean more = fetch(rows);
        policy.afterRequest(bypassed + held.offered() - before, /* dry= */ !more);
        if (policy.isRefusedForGood() && held.isEmpty()) {
            filter.reportTo(null);
        }
        return more;
    }

    private boolean fetch(int rows) {
        QueueSubscription<T> queue = backlog;
        if (queue != null) {
            return backlogSignalled && poll(queue, rows);
        }
        ask(rows);
        want(refusedInBurst);
        refusedInBurst = 0;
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
            onRowAtHand(row);
        }
        return true;
    }

    @Override
    void afterRequestLoop() {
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
            requestMore();
        }
    }

    @Override
    public void cancel() {
        super.cancel();
        if (backlog != null) {
            requestMore();
        }
    }
}
