package io.github.hashfilter.internal.flow;

import io.github.hashfilter.channel.spi.Parker;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Exceptions;
import reactor.core.Fuseable.ConditionalSubscriber;
import reactor.core.Scannable;
import reactor.core.publisher.Operators;
import reactor.core.scheduler.Scheduler;
import reactor.util.context.Context;

/**
 * Gathers the rows that a source gives from within {@code request} (a <em>burst</em>) into chunks.
 *
 * <p>Two loops do the work. Each is guarded by a counter, as {@link DrainLoop} describes.
 *
 * <ul>
 *   <li>{@link #pump} asks upstream for rows. It never asks for more than is {@code wanted}, so every row in hand has
 *       demand behind it, nor for more than the queue has room for.
 *   <li>{@link #drain} empties the queue and gives the terminal signal.
 * </ul>
 *
 * <p>They are separate so that the {@link StallWatch} can drain while the pump is stuck in a source that blocks. A row
 * is left in the queue with no call to {@code drain} only by the pump's own thread, which drains when its request
 * returns.
 */
abstract class ChunkSubscriber<T, R> implements ConditionalSubscriber<T>, Subscription, Scannable {
    final ConditionalSubscriber<? super R> actual;
    final RowQueue<T> held;
    private final int readAhead;
    final Stage<T, R> stage;
    private final StallWatch watch;
    /** Where the drain loop runs, if not on whichever thread calls it. */
    final Scheduler.@Nullable Worker worker;

    final DrainLoop drainLoop;

    /** Downstream's demand, and one for each row not emitted, that has not been passed upstream. */
    final AtomicLong wanted = new AtomicLong();

    private final AtomicInteger pumpCalls = new AtomicInteger();
    private final AtomicReference<@Nullable Throwable> upstreamError = new AtomicReference<>();
    private final CoreSubscriber<? super R> downstream;

    Subscription upstream = Operators.emptySubscription();
    /** The rows of the chunk in progress. The drain loop owns it. */
    private List<T> chunk = List.of();

    /** Set while the pump is in the source. Not volatile: a thread only asks whether it sees itself here. */
    private @Nullable Thread burstThread;

    /** Whether rows of this burst may wait in the queue. The pump's own. */
    boolean holdsRows;

    private boolean subscribed;
    private long asked;
    /** No more rows will come. */
    volatile boolean done;
    /** Cancelled, failed or terminated: no more rows go out. */
    volatile boolean stopped;

    volatile boolean cancelled;

    ChunkSubscriber(
            CoreSubscriber<? super R> actual,
            Stage<T, R> stage,
            int readAhead,
            int capacity,
            Scheduler.@Nullable Worker worker) {
        this.worker = worker;
        this.downstream = actual;
        this.actual = Operators.toConditionalSubscriber(actual);
        this.stage = stage;
        this.readAhead = readAhead;
        this.held = worker == null ? new RowRing<>(capacity) : new RowChannel<>(capacity);
        this.drainLoop = worker == null ? new DrainLoop(this::drainOnce) : new WorkerDrainLoop(this, worker);
        this.watch = new StallWatch(held, this::waitsForSource, this::drain, this::pump);
    }

    /** One pass of the drain loop, for a stage that decides at once. */
    void drainOnce() {
        boolean last = done;
        if (!stopped && !held.isEmpty()) {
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

    /** Asks upstream for this many rows, and returns whether it is worth asking again. */
    boolean pull(int rows) {
        asked += rows;
        upstream.request(rows);
        return true;
    }

    /** How many rows have been through and take no room. */
    long settled() {
        return held.released();
    }

    @Override
    public final void onSubscribe(Subscription subscription) {
        if (subscribed) {
            subscription.cancel();
            Operators.reportSubscriptionSet();
            return;
        }
        subscribed = true;
        upstream = subscription;
        subscribeDownstream();
    }

    void subscribeDownstream() {
        actual.onSubscribe(this);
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
            pumpUnlessDraining();
        }
    }

    /** A source that blocked under the drain loop would strand the chunk. Whoever drains pumps afterwards anyway. */
    final void pumpUnlessDraining() {
        if (!drainLoop.isOnCurrentThread()) {
            pump();
        }
    }

    final void want(long n) {
        if (n != 0 && wanted.get() != Long.MAX_VALUE) {
            wanted.accumulateAndGet(n, Operators::addCap);
        }
    }

    final void pump() {
        if (pumpCalls.getAndIncrement() == 0) {
            pumpLoop();
        }
    }

    private void pumpLoop() {
        int calls = 1;
        do {
            boolean again = true;
            while (again && !stopped && !done) {
                int rows = takeWanted();
                if (rows == 0) {
                    break;
                }
                burstThread = Thread.currentThread();
                // A flush thread would run downstream beside a cooperative fiber, which is promised that none does.
                holdsRows = worker == null && !Parker.onCooperativeFiber();
                again = pull(rows);
                burstThread = null;
                if (!held.isEmpty()) {
                    drain();
                }
                watch.awaitRescue();
            }
            afterPump();
            calls = pumpCalls.addAndGet(-calls);
        } while (calls != 0);
    }

    /** Ends each pass of the pump loop. */
    void afterPump() {}

    private int takeWanted() {
        long room = Math.min(readAhead, held.capacity - (asked - settled()));
        while (true) {
            long demand = wanted.get();
            long rows = Math.max(0, Math.min(demand, room));
            if (rows == 0 || demand == Long.MAX_VALUE || wanted.compareAndSet(demand, demand - rows)) {
                return (int) rows;
            }
        }
    }

    /** Counts a row that the pump fetched by other means than a request. */
    final void countPolled() {
        asked++;
    }

    /** Whether it is the source that holds the queue's rows up, rather than downstream or a remote stage. */
    private boolean waitsForSource() {
        return pumpCalls.get() != 0 && drainLoop.isIdle();
    }

    final boolean inBurst() {
        return burstThread == Thread.currentThread();
    }

    /** Puts a row in the queue, and sees to it that it comes out. */
    final void enqueue(T row) {
        if (!held.offer(row)) {
            upstream.cancel();
            stage.discard(row);
            onError(Exceptions.failWithOverflow("The source gave more rows than were requested"));
        } else if (stopped) {
            drain();
        } else if (holdsRows && inBurst()) {
            watch.arm();
        } else {
            drain();
            if (worker == null) {
                pump();
            }
        }
    }

    final void drain() {
        drainLoop.call();
    }

    /** For whoever holds the drain loop. */
    final void onWorkerRejected(RejectedExecutionException rejected) {
        stop();
        abort(Operators.onRejectedExecution(rejected, null, upstreamError.get(), null, currentContext()));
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
        if (done || (stopped && !cancelled) || !upstreamError.compareAndSet(null, error)) {
            Operators.onErrorDropped(error, currentContext());
        }
    }

    @Override
    public void onComplete() {
        done = true;
        drain();
    }

    @Override
    public void cancel() {
        cancelled = true;
        stop();
        drain();
    }

    final void stop() {
        stopped = true;
        upstream.cancel();
    }

    /** Makes the oldest rows the current chunk. For the drain loop. */
    final void prepareChunk() {
        chunk = held.oldest(readAhead);
        stage.prepare(chunk);
    }

    /**
     * Decides and emits the chunk's rows, until stopped or the stage fails. Returns that failure. For the drain loop.
     */
    final @Nullable Throwable emitChunk() {
        List<T> rows = chunk;
        chunk = List.of();
        int count = rows.size();
        int decided = 0;
        int refused = 0;
        Throwable failure = null;
        while (decided < count && failure == null && !stopped) {
            R result = stage.decide(rows.get(decided), decided);
            decided++;
            if (result == null || !actual.tryOnNext(result)) {
                refused++;
            }
            failure = stage.failure();
        }
        stage.endChunk();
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
        Throwable error = upstreamError.get();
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
        rows.forEach(stage::discard);
    }

    @Override
    public final Context currentContext() {
        return actual.currentContext();
    }

    @Override
    @SuppressWarnings("rawtypes") // Scannable declares it so.
    public final @Nullable Object scanUnsafe(Attr key) {
        if (key == Attr.PARENT) return upstream;
        if (key == Attr.ACTUAL) return downstream;
        if (key == Attr.TERMINATED) return done || (stopped && !cancelled);
        if (key == Attr.CANCELLED) return cancelled;
        if (key == Attr.PREFETCH) return held.capacity;
        if (key == Attr.BUFFERED) return held.size();
        if (key == Attr.RUN_ON) return worker;
        if (key == Attr.RUN_STYLE) return this instanceof LocalSubscriber ? Attr.RunStyle.SYNC : Attr.RunStyle.ASYNC;
        return null;
    }

    @Override
    public final String stepName() {
        return "hashFilter";
    }
}
