package io.github.hashfilter.internal.subscriber;

import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Scannable;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** What every subscriber here has: its two neighbours, and what it tells of itself. */
public abstract class OperatorSubscriber<T, R> implements CoreSubscriber<T>, Subscription, Scannable {
    protected final CoreSubscriber<? super R> downstream;

    protected Subscription upstream = Operators.emptySubscription();
    private boolean subscribed;
    protected volatile boolean cancelled;

    protected OperatorSubscriber(CoreSubscriber<? super R> actual) {
        this.downstream = actual;
    }

    protected abstract boolean isTerminated();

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

    protected void subscribeDownstream() {
        downstream.onSubscribe(this);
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
