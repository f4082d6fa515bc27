package io.github.hashfilter.internal.postgres;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * A call that a cancel does not interrupt, since a step cut short could leave a connection borrowed or a transaction
 * open. The call is told that its result is no longer wanted, and a result that still comes is cleaned up.
 */
final class Detached<T> extends Mono<T> {
    private final Function<BooleanSupplier, Mono<? extends T>> call;
    private final Consumer<? super T> cleanUp;

    Detached(Function<BooleanSupplier, Mono<? extends T>> call, Consumer<? super T> cleanUp) {
        this.call = call;
        this.cleanUp = cleanUp;
    }

    static <T> Mono<T> of(Function<BooleanSupplier, Mono<? extends T>> call) {
        return new Detached<>(call, unwanted -> {});
    }

    @Override
    public void subscribe(CoreSubscriber<? super T> actual) {
        Handover handover = new Handover(actual);
        actual.onSubscribe(handover);
        // The subscriber's hooks are for rows. Its other entries stay, since a factory may route by them.
        Context context = Operators.enableOnDiscard(actual.currentContext(), reply -> {});
        Mono.<T>defer(() -> call.apply(() -> !handover.isCancelled()))
                .singleOptional()
                .onErrorStop()
                .subscribe(
                        result -> result.ifPresentOrElse(handover::complete, handover::onComplete),
                        handover::onError,
                        null,
                        context);
    }

    private final class Handover extends Operators.MonoSubscriber<T, T> {
        Handover(CoreSubscriber<? super T> actual) {
            super(actual);
        }

        @Override
        public void onError(Throwable error) {
            if (!isCancelled()) {
                super.onError(error);
            }
        }

        @Override
        protected void discard(@Nullable T result) {
            if (result != null) {
                cleanUp.accept(result);
            }
        }
    }
}
