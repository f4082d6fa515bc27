package io.github.hashfilter.internal.postgres;

import java.util.function.Consumer;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * An exchange with the driver that runs to its end even if it is cancelled, and says when it has. A driver that is
 * cancelled goes on in the background, and never says so.
 */
final class Drained<T> extends Flux<T> {
    private final Flux<T> exchange;
    private final Consumer<? super T> unwanted;
    private final Runnable onEnd;

    Drained(Flux<T> exchange, Consumer<? super T> unwanted, Runnable onEnd) {
        this.exchange = exchange;
        this.unwanted = unwanted;
        this.onEnd = onEnd;
    }

    @Override
    public void subscribe(CoreSubscriber<? super T> actual) {
        exchange.subscribe(new Relay(actual));
    }

    private final class Relay implements CoreSubscriber<T>, Subscription {
        private final CoreSubscriber<? super T> actual;
        private Subscription upstream = Operators.emptySubscription();
        private volatile boolean cancelled;

        Relay(CoreSubscriber<? super T> actual) {
            this.actual = actual;
        }

        @Override
        public Context currentContext() {
            return actual.currentContext();
        }

        @Override
        public void onSubscribe(Subscription subscription) {
            upstream = subscription;
            actual.onSubscribe(this);
        }

        @Override
        public void onNext(T value) {
            if (cancelled) {
                unwanted.accept(value);
            } else {
                actual.onNext(value);
            }
        }

        @Override
        public void onError(Throwable error) {
            onEnd.run();
            if (!cancelled) {
                actual.onError(error);
            }
        }

        @Override
        public void onComplete() {
            onEnd.run();
            if (!cancelled) {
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
            upstream.request(Long.MAX_VALUE);
        }
    }
}
