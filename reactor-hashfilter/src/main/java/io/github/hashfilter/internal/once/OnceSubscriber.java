package io.github.hashfilter.internal.once;

import io.github.hashfilter.internal.claim.ClaimCalls;
import io.github.hashfilter.internal.subscriber.OperatorSubscriber;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.core.scheduler.Scheduler;

/**
 * Keeps a few {@link Attempt}s going, and emits their results in row order.
 *
 * <p>Every signal, from upstream, downstream, a claim or a handler, becomes an event in one {@link SerialExecutor}, so
 * the state needs no other guard. Only requests upstream are made outside it: a source may block in one, and the rows
 * in hand must go on meanwhile.
 */
public final class OnceSubscriber<T, R> extends OperatorSubscriber<T, R> {
    /** Makes the attempt at one item of the source: a row, or a list of rows. */
    public interface Attempts<T, R> {
        Attempt<?, ?, R> create(OnceSubscriber<T, R> parent, T item);
    }

    final SerialExecutor events;

    private final Attempts<T, R> factory;
    private final int concurrency;
    private final AtomicLong owedUpstream = new AtomicLong();
    private final Queue<Attempt<?, ?, R>> attempts = new ArrayDeque<>();
    private volatile boolean terminated;
    private long demand;
    /** The results up to this attempt's may pass the rows that wait for their claims. */
    private @Nullable Attempt<?, ?, R> passing;

    private boolean takesRows = true;
    private @Nullable Throwable failure;

    public OnceSubscriber(
            CoreSubscriber<? super R> actual, Attempts<T, R> factory, int concurrency, @Nullable Scheduler scheduler) {
        super(actual);
        this.factory = factory;
        this.concurrency = concurrency;
        this.events = new SerialExecutor(
                scheduler == null ? null : scheduler.createWorker(),
                this::requestOwed,
                this::cancel,
                this::onWorkerRefused);
    }

    @Override
    protected void subscribeDownstream() {
        super.subscribeDownstream();
        upstream.request(concurrency);
    }

    private void requestOwed() {
        if (owedUpstream.get() != 0) {
            long rows = owedUpstream.getAndSet(0);
            if (rows != 0) {
                ClaimCalls.runOutside(() -> upstream.request(rows));
            }
        }
    }

    private void onWorkerRefused(Throwable refusal) {
        stopWith(refusal);
        events.post(this::advance);
    }

    @Override
    public void onNext(T item) {
        events.post(() -> {
            Attempt<?, ?, R> attempt = factory.create(this, item);
            if (takesRows && !cancelled) {
                attempts.add(attempt);
                attempt.start();
            } else {
                attempt.cancel();
            }
        });
    }

    @Override
    public void onError(Throwable error) {
        events.post(() -> {
            keep(error);
            takesRows = false;
            advance();
        });
    }

    @Override
    public void onComplete() {
        events.post(() -> {
            takesRows = false;
            advance();
        });
    }

    @Override
    public void request(long n) {
        if (Operators.validate(n)) {
            events.post(() -> {
                demand = Operators.addCap(demand, n);
                advance();
            });
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
        upstream.cancel();
        events.post(() -> {
            attempts.forEach(Attempt::cancel);
            attempts.clear();
            events.leaveWorker();
        });
    }

    /** Emits what it can, and ends the stream if nothing is left. */
    void advance() {
        for (Attempt<?, ?, R> first = attempts.peek(); first != null && !cancelled; first = attempts.peek()) {
            if (first.hasResult() && demand > 0) {
                demand--;
                downstream.onNext(first.takeResult());
            } else if (first.isDone() && !first.hasResult()) {
                attempts.remove().leave();
                passing = passing == first ? null : passing;
                if (takesRows) {
                    owedUpstream.incrementAndGet();
                }
            } else {
                emitPastWaiters();
                return;
            }
        }
        if (!takesRows && !cancelled && !terminated) {
            terminated = true;
            events.leaveWorker();
            if (failure == null) {
                downstream.onComplete();
            } else {
                downstream.onError(failure);
            }
        }
    }

    /**
     * Breaks what may be a circle: this attempt's results are held up behind a row that waits for a key, whose holder
     * waits for this attempt's key. Such a row is nearly always a repeat, and has no results to be passed.
     */
    Disposable letPassAfter(Attempt<?, ?, R> heldUp, long seconds) {
        return Mono.delay(Duration.ofSeconds(seconds))
                .onErrorReturn(0L)
                .subscribe(late -> events.post(() -> {
                    if (attempts.contains(heldUp) && (passing == null || isBefore(passing, heldUp))) {
                        passing = heldUp;
                        advance();
                    }
                }));
    }

    private boolean isBefore(Attempt<?, ?, R> one, Attempt<?, ?, R> other) {
        return attempts.stream().takeWhile(each -> each != other).anyMatch(each -> each == one);
    }

    /** The attempts stay in their places, so that repeats are still acknowledged in order. */
    private void emitPastWaiters() {
        if (passing == null) {
            return;
        }
        for (Attempt<?, ?, R> attempt : attempts) {
            while (attempt.hasResult() && demand > 0 && !cancelled) {
                demand--;
                downstream.onNext(attempt.takeResult());
            }
            if (attempt == passing || attempt.hasResult() || !(attempt.isWaiting() || attempt.isDone())) {
                return;
            }
        }
    }

    /** Takes no more rows, unless {@code onErrorContinue} takes the error. */
    void fail(Object row, Throwable error) {
        Throwable unhandled;
        try {
            unhandled = Operators.onNextError(row, error, currentContext());
        } catch (Throwable fatal) {
            // Reactor rethrows these, which on a handler's thread would reach no one.
            unhandled = fatal;
        }
        if (unhandled != null) {
            stopWith(unhandled);
        }
    }

    private void stopWith(Throwable error) {
        keep(error);
        takesRows = false;
        upstream.cancel();
    }

    private void keep(Throwable error) {
        if (cancelled || terminated) {
            Operators.onErrorDropped(error, currentContext());
        } else if (failure == null) {
            failure = error;
        } else if (failure != error) {
            failure.addSuppressed(error);
        }
    }

    boolean anyWaitsBefore(Attempt<?, ?, R> attempt) {
        return attempts.stream().takeWhile(other -> other != attempt).anyMatch(Attempt::isWaiting);
    }

    boolean isCancelled() {
        return cancelled;
    }

    void discard(Object rowOrResult) {
        Operators.onDiscard(rowOrResult, currentContext());
    }

    @Override
    protected boolean isTerminated() {
        return terminated;
    }

    @Override
    @SuppressWarnings("rawtypes") // Scannable declares it so.
    public @Nullable Object scanUnsafe(Attr key) {
        if (key == Attr.PREFETCH) return concurrency;
        if (key == Attr.RUN_STYLE) return Attr.RunStyle.ASYNC;
        return super.scanUnsafe(key);
    }
}
