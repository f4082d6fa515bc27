package io.github.hashfilter.internal.flow;

import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Fuseable.ConditionalSubscriber;
import reactor.core.Scannable;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** What every subscriber that runs a {@link Stage} has: its two neighbours, and the way to decide a row alone. */
abstract class StageSubscriber<T, R> implements ConditionalSubscriber<T>, Subscription, Scannable {
    final ConditionalSubscriber<? super R> actual;
    final Stage<T, R> stage;
    private final CoreSubscriber<? super R> downstream;

    Subscription upstream = Operators.emptySubscription();
    private boolean subscribed;
    volatile boolean cancelled;

    StageSubscriber(CoreSubscriber<? super R> actual, Stage<T, R> stage) {
        this.downstream = actual;
        this.actual = Operators.toConditionalSubscriber(actual);
        this.stage = stage;
    }

    /** Cancels upstream, and lets no more rows out. */
    abstract void stop();

    abstract boolean isTerminated();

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
        downstream.onSubscribe(this);
    }

    /** Decides and emits a row that is in no chunk. Returns whether it used up demand. */
    final boolean emitAlone(T row) {
        R result = stage.decideAlone(row);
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
    public final Context currentContext() {
        return downstream.currentContext();
    }

    @Override
    @SuppressWarnings("rawtypes") // Scannable declares it so.
    public @Nullable Object scanUnsafe(Attr key) {
        if (key == Attr.PARENT) return upstream;
        if (key == Attr.ACTUAL) return downstream;
        if (key == Attr.TERMINATED) return isTerminated();
        if (key == Attr.CANCELLED) return cancelled;
        if (key == Attr.RUN_STYLE) return Attr.RunStyle.SYNC;
        return null;
    }

    @Override
    public final String stepName() {
        return "hashFilter";
    }
}
