package io.github.hashfilter.fiber.internal.publisher;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;

/**
 * A body's result, from a new fiber for each subscription. {@code Mono.create} can lose a value that races a cancel.
 */
public final class FiberMono<T> extends Mono<T> {
    private final TaskExecutor executor;
    private final Callable<? extends @Nullable T> body;

    private FiberMono(TaskExecutor executor, Callable<? extends @Nullable T> body) {
        this.executor = executor;
        this.body = body;
    }

    public static <T> Mono<T> of(TaskExecutor executor, Callable<? extends @Nullable T> body) {
        return onAssembly(new FiberMono<T>(executor, requireNonNull(body, "body")));
    }

    @Override
    public void subscribe(CoreSubscriber<? super T> actual) {
        new Call(actual).start(executor);
    }

    /** The value, the request and the cancel each write and then settle; whoever takes the value out disposes of it. */
    private final class Call extends FiberSubscription<T> {
        private final AtomicReference<@Nullable T> undelivered = new AtomicReference<>();
        private volatile boolean requested;
        private @Nullable T result;

        Call(CoreSubscriber<? super T> actual) {
            super(actual);
        }

        @Override
        void run() throws Exception {
            result = body.call();
        }

        @Override
        void end(@Nullable Throwable error) {
            T made = result;
            result = null;
            if (made != null && error == null) {
                undelivered.set(made);
                settle();
                return;
            }
            Operators.onDiscard(made, actual.currentContext());
            signalEnd(error);
        }

        private void settle() {
            T value = requested || unsubscribed ? undelivered.getAndSet(null) : null;
            if (value == null) {
                return;
            }
            if (unsubscribed) {
                Operators.onDiscard(value, actual.currentContext());
            } else {
                actual.onNext(value);
                actual.onComplete();
            }
        }

        @Override
        public void request(long n) {
            if (Operators.validate(n)) {
                requested = true;
                settle();
            }
        }

        @Override
        public void cancel() {
            unsubscribed = true;
            cancelTaskIfUnsubscribed();
            settle();
        }
    }
}
