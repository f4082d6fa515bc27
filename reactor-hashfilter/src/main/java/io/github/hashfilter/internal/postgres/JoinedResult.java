package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.Readable;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Row;
import io.r2dbc.spi.RowMetadata;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/** A handler's result. Reading it counts as using the connection: only then may the driver send the statement. */
final class JoinedResult implements Result {
    private final Scope scope;
    private final Result original;
    private final UnaryOperator<Result> filters;

    private JoinedResult(Scope scope, Result original, UnaryOperator<Result> filters) {
        this.scope = scope;
        this.original = original;
        this.filters = filters;
    }

    static Flux<Result> of(Scope scope, Supplier<Publisher<? extends Result>> execution) {
        return scope.<Result>run(() -> Flux.<Result>from(execution.get()).doOnNext(scope::expectReading), unwanted -> {
                    if (scope.take(unwanted)) {
                        scope.drain(unwanted);
                    }
                })
                .map(result -> new JoinedResult(scope, result, UnaryOperator.identity()));
    }

    @Override
    public Flux<Long> getRowsUpdated() {
        return read(Result::getRowsUpdated);
    }

    @Override
    public <T> Flux<T> map(BiFunction<Row, RowMetadata, ? extends T> mapper) {
        return read(result -> result.map(mapper));
    }

    @Override
    public <T> Flux<T> map(Function<? super Readable, ? extends T> mapper) {
        return read(result -> result.map(mapper));
    }

    @Override
    public <T> Flux<T> flatMap(Function<Segment, ? extends Publisher<? extends T>> mapper) {
        return read(result -> result.flatMap(mapper));
    }

    @Override
    public Result filter(Predicate<Segment> filter) {
        return new JoinedResult(scope, original, result -> filters.apply(result).filter(filter));
    }

    private <T> Flux<T> read(Function<Result, Publisher<T>> reader) {
        return scope.<T>run(
                () -> scope.take(original)
                        ? reader.apply(filters.apply(original))
                        : Flux.error(
                                new IllegalStateException("This result has been read, or its transaction has ended")),
                unwanted -> {});
    }
}
