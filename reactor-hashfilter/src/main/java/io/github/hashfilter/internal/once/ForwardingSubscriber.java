package io.github.hashfilter.internal.once;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Turns a publisher's signals into a {@link SerialExecutor}'s events, those that come after a cancel too. */
final class ForwardingSubscriber<V> extends Operators.DeferredSubscription implements CoreSubscriber<V> {
    private final SerialExecutor events;
    private final Context context;
    private final Consumer<V> onValue;
    private final Consumer<@Nullable Throwable> onEnd;

    ForwardingSubscriber(
            SerialExecutor events, Context context, Consumer<V> onValue, Consumer<@Nullable Throwable> onEnd) {
        this.events = events;
        this.context = context;
        this.onValue = onValue;
        this.onEnd = onEnd;
    }

    @Override
    public Context currentContext() {
        return context;
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        set(subscription);
    }

    @Override
    public void onNext(V value) {
        events.post(() -> onValue.accept(value));
    }

    @Override
    public void onError(Throwable error) {
        events.post(() -> onEnd.accept(error));
    }

    @Override
    public void onComplete() {
        events.post(() -> onEnd.accept(null));
    }
}
