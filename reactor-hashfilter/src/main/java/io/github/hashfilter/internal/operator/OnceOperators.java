package io.github.hashfilter.internal.operator;

import io.github.hashfilter.internal.filter.FilterSettings;
import io.github.hashfilter.internal.once.BatchAttempt;
import io.github.hashfilter.internal.once.OnceSubscriber;
import io.github.hashfilter.internal.once.RowAttempt;
import java.util.List;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Assembles the operators that run work once for each key. */
public final class OnceOperators {
    private OnceOperators() {}

    public static <T, K, R> Flux<R> stream(
            Flux<T> rows,
            FilterSettings<? super T, K> settings,
            Function<? super T, ? extends Publisher<? extends R>> handler,
            int concurrency) {
        return attempts(
                rows, settings, concurrency, (parent, row) -> new RowAttempt<T, K, R>(parent, settings, row, handler));
    }

    public static <T, R> Mono<R> row(
            T row, FilterSettings<? super T, ?> settings, Function<? super T, ? extends Mono<? extends R>> work) {
        return only(OnceOperators.stream(Flux.just(row), settings, work, 1));
    }

    public static <T, K, R> Mono<R> batch(
            List<T> rows,
            FilterSettings<? super T, K> settings,
            Function<? super List<T>, ? extends Mono<? extends R>> work) {
        return only(attempts(
                Flux.just(rows).contextWrite(context -> discardingEach(rows, context)),
                settings,
                1,
                (parent, list) -> new BatchAttempt<T, K, R>(parent, settings, list, work)));
    }

    /** A source that is cancelled before it emits discards the list, but downstream's hook is for rows. */
    private static Context discardingEach(List<?> rows, Context downstream) {
        return Operators.enableOnDiscard(downstream, list -> Operators.onDiscardMultiple(rows, downstream));
    }

    private static <I, R> Flux<R> attempts(
            Flux<I> source, FilterSettings<?, ?> settings, int concurrency, OnceSubscriber.Attempts<I, R> attempts) {
        return FluxHashFilter.of(
                FluxHashFilter.throttledRows(source, settings.set()),
                /* crossesThreads= */ true,
                actual -> new OnceSubscriber<>(actual, attempts, concurrency, settings.scheduler()));
    }

    /** Completing empty means that all is done, so {@code onErrorContinue} must not turn a failure into that. */
    private static <R> Mono<R> only(Flux<R> result) {
        return result.onErrorStop().singleOrEmpty();
    }
}
