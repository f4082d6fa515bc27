package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.internal.filter.RowFilter;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Operators;

/** Decides each row within its own {@code onNext}, and passes demand straight upstream, as {@code Flux.filter} does. */
public final class RowSubscriber<T, R> extends FilterSubscriber<T, R> {
    private boolean done;
    private boolean failed;

    public RowSubscriber(CoreSubscriber<? super R> actual, RowFilter<T, R> filter) {
        super(actual, filter);
    }

    @Override
    public void onNext(T row) {
        if (!tryOnNext(row)) {
            upstream.request(1);
        }
    }

    @Override
    public boolean tryOnNext(T row) {
        if (done) {
            Operators.onNextDropped(row, currentContext());
            return true;
        }
        if (cancelled || failed) {
            filter.discard(row);
            return true;
        }
        return emitAlone(row);
    }

    @Override
    public void onError(Throwable error) {
        if (done || failed) {
            Operators.onErrorDropped(error, currentContext());
            return;
        }
        done = true;
        if (!cancelled) {
            actual.onError(error);
        }
    }

    @Override
    public void onComplete() {
        boolean signals = !done && !failed && !cancelled;
        done = true;
        if (signals) {
            actual.onComplete();
        }
    }

    @Override
    public void request(long n) {
        upstream.request(n);
    }

    @Override
    public void cancel() {
        cancelled = true;
        upstream.cancel();
    }

    @Override
    void stop() {
        failed = true;
        upstream.cancel();
    }

    @Override
    protected boolean isTerminated() {
        return done || failed;
    }
}
