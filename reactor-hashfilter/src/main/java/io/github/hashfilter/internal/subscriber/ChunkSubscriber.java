package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.channel.spi.Parker;
import io.github.hashfilter.internal.filter.RowFilter;
import io.github.hashfilter.internal.readahead.Chunking;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.Exceptions;
import reactor.core.publisher.Operators;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * Gathers the rows that a source gives from within {@code request} (a <em>burst</em>) into chunks. With linger, it
 * gathers any rows.
 *
 * <p>Two loops do the work. Each is guarded by a counter, as {@link DrainLoop} describes.
 *
 * <ul>
 *   <li>{@link #requestMore} asks upstream for rows. It never asks for more than is {@code wanted}, so every row in
 *       hand has demand behind it, nor for more than the queue has room for.
 *   <li>{@link #drain} empties the queue and gives the terminal signal.
 * </ul>
 *
 * <p>They are separate so that the {@link StallDetector} can drain while the request loop is stuck in a source that
 * blocks. A row is left in the queue with no call to {@code drain} only by the request loop's own thread, which drains
 * when its request returns, or under a {@link LingerTimer}, which drains when the row's time is up.
 */
@SuppressWarnings("rawtypes") // Class literals have no type arguments, and Scannable declares a raw type.
abstract class ChunkSubscriber<T, R> extends FilterSubscriber<T, R> {
    private static final AtomicLongFieldUpdater<ChunkSubscriber> WANTED =
            AtomicLongFieldUpdater.newUpdater(ChunkSubscriber.class, "wanted");
    private static final AtomicLongFieldUpdater<ChunkSubscriber> ASKED =
            AtomicLongFieldUpdater.newUpdater(ChunkSubscriber.class, "asked");
    private static final AtomicIntegerFieldUpdater<ChunkSubscriber> REQUEST_CALLS =
            AtomicIntegerFieldUpdater.newUpdater(ChunkSubscriber.class, "requestCalls");
    private static final AtomicReferenceFieldUpdater<ChunkSubscriber, @Nullable Throwable> UPSTREAM_ERROR =
            AtomicReferenceFieldUpdater.newUpdater(ChunkSubscriber.class, Throwable.class, "upstreamError");

    final RowQueue<T> held;
    final DrainLoop drainLoop;
    private final int readAhead;
    /** Where the drain loop runs, if not on whichever thread calls it. */
    final Scheduler.@Nullable Worker worker;

    private final @Nullable LingerTimer linger;
    /** The request loop's own. Made for the first row that waits in a burst. */
    private @Nullable StallDetector stallDetector;

    /** Downstream's demand, and one for each row not emitted, that has not been passed upstream. */
    private volatile long wanted;
    /** How many rows upstream has been asked for. Only the request loop writes it. */
    private volatile long asked;

    /** With linger: {@code asked}, as of the last request that has returned. */
    private volatile long granted;

    private volatile int requestCalls;
    private volatile @Nullable Throwable upstreamError;

    /** The rows of the chunk in progress. The drain loop owns it. */
    private List<T> chunk = List.of();

    /** Set while the request loop is in the source. Not volatile: a thread only asks whether it sees itself here. */
    private @Nullable Thread burstThread;

    /** Whether rows of this burst may wait in the queue. The request loop's own. */
    boolean holdsRows;

    /** No more rows will come. */
    volatile boolean done;
    /** Cancelled, failed or terminated: no more rows go out. */
    volatile boolean stopped;

    ChunkSubscriber(
            CoreSubscriber<? super R> actual,
            RowFilter<T, R> filter,
            Chunking chunking,
            int capacity,
            Scheduler.@Nullable Worker worker) {
        super(actual, filter);
        this.worker = worker;
        this.readAhead = chunking.readAhead();
        this.held = worker == null ? new ArrayRowQueue<>(capacity) : new ChannelRowQueue<>(capacity);
        this.drainLoop = worker == null ? new DrainLoop(this) : new WorkerDrainLoop(this, worker);
        this.linger = chunking.lingers() ? new LingerTimer(held, chunking.lingerNanos(), this::onLingerEnd) : null;
    }

    /** One pass of the drain loop, for a filter that decides at once. */
    void drainOnce() {
        boolean last = done;
        if (!stopped && isChunkDue(last)) {
            prepareChunk();
            Throwable failure = emitChunk();
            if (failure != null) {
                stop();
                abort(failure);
            }
        }
        if (stopped) {
            discardHeld();
        } else if (last) {
            terminate();
        }
    }

    /** Whether there are rows to decide, which need wait no longer. For the drain loop. */
    final boolean isChunkDue(boolean last) {
        return !held.isEmpty() && (linger == null || last || linger.isDue());
    }

    /** Asks upstream for this many rows, and returns whether it is worth asking again. */
    boolean pull(int rows) {
        holdsRows = worker == null && mayEmitElsewhere();
        ask(rows);
        return true;
    }

    /** A timer's thread would run downstream beside a cooperative fiber, which is promised that none does. */
    static boolean mayEmitElsewhere() {
        return !Parker.onCooperativeFiber();
    }

    final void ask(int rows) {
        ASKED.lazySet(this, asked + rows);
        upstream.request(rows);
        if (linger != null) {
            granted = asked;
        }
    }

    /** How many rows have been through and take no room. */
    long settled() {
        return held.released();
    }

    @Override
    public void onNext(T row) {
        if (done) {
            Operators.onNextDropped(row, currentContext());
        } else {
            enqueue(row);
        }
    }

    @Override
    public boolean tryOnNext(T row) {
        onNext(row);
        return true;
    }

    @Override
    public void request(long n) {
        if (Operators.validate(n)) {
            want(n);
            requestUnlessDraining();
        }
    }

    /** A source that blocked under the drain loop would strand the chunk. Whoever drains requests afterwards anyway. */
    final void requestUnlessDraining() {
        if (!drainLoop.isOnCurrentThread()) {
            requestMore();
        }
    }

    final void want(long n) {
        if (n != 0) {
            Operators.addCap(WANTED, this, n);
        }
    }

    final boolean wantsAll() {
        return wanted == Long.MAX_VALUE;
    }

    /** Takes all the demand away from the request loop. */
    final long takeAllWanted() {
        return WANTED.getAndSet(this, 0);
    }

    final void requestMore() {
        if (REQUEST_CALLS.getAndIncrement(this) == 0) {
            requestLoop();
        }
    }

    private void requestLoop() {
        int calls = 1;
        do {
            boolean again = true;
            while (again && !stopped && !done) {
                int rows = takeWanted();
                if (rows == 0) {
                    break;
                }
                burstThread = Thread.currentThread();
                again = pull(rows);
                burstThread = null;
                if (!held.isEmpty()) {
                    drain();
                }
                awaitTimer();
            }
            afterRequestLoop();
            calls = REQUEST_CALLS.addAndGet(this, -calls);
        } while (calls != 0);
    }

    /** Ends each pass of the request loop. */
    void afterRequestLoop() {}

    private int takeWanted() {
        long room = Math.min(readAhead, held.capacity - (asked - settled()));
        while (true) {
            long demand = wanted;
            long rows = Math.max(0, Math.min(demand, room));
            if (rows == 0 || demand == Long.MAX_VALUE || WANTED.compareAndSet(this, demand, demand - rows)) {
                return (int) rows;
            }
        }
    }

    /** Counts a row that the request loop fetched by other means than a request. */
    final void countPolled() {
        ASKED.lazySet(this, asked + 1);
    }

    /** Whether it is the source that holds the queue's rows up, rather than downstream or a remote filter. */
    final boolean waitsForSource() {
        return requestCalls != 0 && drainLoop.isIdle();
    }

    /** The {@link StallDetector} is about to drain. Called on its thread. */
    void onStall() {}

    /** Lets a timer's thread finish emitting, so that the stream stays on this one. For the source's thread. */
    final void awaitTimer() {
        if (linger != null) {
            linger.emission.await();
        } else if (stallDetector != null) {
            stallDetector.awaitRescue();
        }
    }

    final boolean inBurst() {
        return burstThread == Thread.currentThread();
    }

    /** Puts a row in the queue, and sees to it that it comes out. */
    final void enqueue(T row) {
        if (linger != null) {
            enqueueToLinger(row, linger);
        } else if (!offer(row)) {
            return;
        } else if (stopped) {
            drain();
        } else if (holdsRows && inBurst()) {
            if (stallDetector == null) {
                stallDetector = new StallDetector(this);
            }
            stallDetector.arm();
        } else {
            drainAndRequest();
        }
    }

    private void enqueueToLinger(T row, LingerTimer timer) {
        long count = held.offered() + 1;
        long waiting = timer.waiting(count);
        boolean mayWait = true;
        if (waiting == 1) {
            mayWait = worker != null || mayEmitElsewhere();
            timer.startChunk(worker == null && !Schedulers.isInNonBlockingThread());
        }
        if (!offer(row)) {
            return;
        }
        // So that a cancel or the timer sees the row, or else this thread sees what they did.
        VarHandle.fullFence();
        if (stopped) {
            drain();
        } else if (mayWait && waiting < readAhead && count < asked) {
            timer.arm();
            if (count >= granted && !inBurst()) {
                // The timer's thread may be about to request, and a source that cannot wait needs that demand now.
                awaitTimer();
            }
        } else {
            awaitTimer();
            timer.endWait(count);
            drainAndRequest();
            awaitTimer();
        }
    }

    /**
     * If more rows have come meanwhile, whoever emits those asks for more. A request from the timer's thread could draw
     * a busy source's own loop onto that thread.
     */
    private void onLingerEnd() {
        drain();
        if (worker == null && held.isEmpty()) {
            requestMore();
        }
    }

    /** Returns false, having failed the stream, if the queue is full. */
    private boolean offer(T row) {
        if (held.offer(row)) {
            return true;
        }
        upstream.cancel();
        filter.discard(row);
        onError(Exceptions.failWithOverflow("The source gave more rows than were requested"));
        return false;
    }

    /** A worker requests for itself. */
    private void drainAndRequest() {
        drain();
        if (worker == null) {
            requestMore();
        }
    }

    final void drain() {
        drainLoop.call();
    }

    /** For whoever holds the drain loop. */
    final void onWorkerRejected(RejectedExecutionException rejected) {
        stop();
        abort(Operators.onRejectedExecution(rejected, null, upstreamError, null, currentContext()));
    }

    /** Gives up the rows in hand, and then signals the failure. For the drain loop, once stopped. */
    void abort(Throwable failure) {
        discardHeld();
        actual.onError(failure);
    }

    @Override
    public final void onError(Throwable error) {
        keepError(error);
        onComplete();
    }

    /** Keeps an error to follow the rows that came before it. */
    final void keepError(Throwable error) {
        if (done || (stopped && !cancelled) || !UPSTREAM_ERROR.compareAndSet(this, null, error)) {
            Operators.onErrorDropped(error, currentContext());
        }
    }

    @Override
    public void onComplete() {
        done = true;
        drain();
        if (linger != null) {
            awaitTimer();
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
        stop();
        drain();
    }

    @Override
    final void stop() {
        stopped = true;
        disposeTimer();
        upstream.cancel();
    }

    private void disposeTimer() {
        if (linger != null) {
            linger.dispose();
        }
    }

    /** Makes the oldest rows the current chunk. For the drain loop. */
    final void prepareChunk() {
        chunk = held.oldest(readAhead);
        if (linger != null) {
            linger.endWait(held.released() + chunk.size());
        }
        filter.prepare(chunk);
    }

    /**
     * Decides and emits the chunk's rows, until stopped or the filter fails. Returns that failure. For the drain loop.
     */
    final @Nullable Throwable emitChunk() {
        List<T> rows = chunk;
        chunk = List.of();
        int count = rows.size();
        int decided = 0;
        int refused = 0;
        Throwable failure = null;
        while (decided < count && failure == null && !stopped) {
            R result = filter.decide(rows.get(decided), decided);
            decided++;
            if (result == null || !actual.tryOnNext(result)) {
                refused++;
            }
            failure = filter.failure();
        }
        filter.endChunk();
        if (failure != null) {
            // Before the release, which lets the next row bypass the queue.
            stopped = true;
        }
        want(refused);
        held.release(decided);
        return failure;
    }

    /** Ends the stream as upstream ended it. For the drain loop, once {@code done} and the queue is empty. */
    final void terminate() {
        stopped = true;
        disposeTimer();
        Throwable error = upstreamError;
        if (error == null) {
            actual.onComplete();
        } else {
            actual.onError(error);
        }
    }

    /** For the drain loop. */
    final void discardHeld() {
        chunk = List.of();
        List<T> rows = held.oldest(Integer.MAX_VALUE);
        held.release(rows.size());
        rows.forEach(filter::discard);
    }

    @Override
    protected final boolean isTerminated() {
        return done || (stopped && !cancelled);
    }

    @Override
    public @Nullable Object scanUnsafe(Attr key) {
        if (key == Attr.PREFETCH) return held.capacity;
        if (key == Attr.BUFFERED) return held.size();
        if (key == Attr.RUN_ON) return worker;
        if (key == Attr.RUN_STYLE && !(this instanceof LocalSubscriber)) return Attr.RunStyle.ASYNC;
        return super.scanUnsafe(key);
    }
}
