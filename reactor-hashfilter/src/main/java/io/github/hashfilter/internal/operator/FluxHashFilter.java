package io.github.hashfilter.internal.operator;

import io.github.hashfilter.internal.set.TargetSet;
import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.subscriber.ThrottlingSubscriber;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxOperator;
import reactor.core.publisher.Operators;

/** The Flux that every operator returns. It makes a subscriber for each subscription. */
final class FluxHashFilter<T, R> extends FluxOperator<T, R> {
    private static final int USUAL_LIST_ROWS = 512;

    private final Function<CoreSubscriber<? super R>, CoreSubscriber<T>> subscribers;

    private final boolean crossesThreads;

    private FluxHashFilter(
            Flux<T> source,
            boolean crossesThreads,
            Function<CoreSubscriber<? super R>, CoreSubscriber<T>> subscribers) {
        super(source);
        this.crossesThreads = crossesThreads;
        this.subscribers = subscribers;
    }

    static <T, R> Flux<R> of(
            Flux<T> source,
            boolean crossesThreads,
            Function<CoreSubscriber<? super R>, CoreSubscriber<T>> subscribers) {
        return onAssembly(new FluxHashFilter<>(source, crossesThreads, subscribers));
    }

    /** The source, slowed down to what the set's file can take, if it has one. */
    static <T> Flux<T> throttledRows(Flux<T> source, TargetSet<?> set) {
        return throttled(source, set.journal(), 1);
    }

    /** As {@link #throttledRows}, for a source of lists. */
    static <T> Flux<T> throttledLists(Flux<T> source, TargetSet<?> set) {
        return throttled(source, set.journal(), USUAL_LIST_ROWS);
    }

    private static <T> Flux<T> throttled(Flux<T> source, Journal journal, int rowsPerItem) {
        return journal == Journal.NONE
                ? source
                : new FluxHashFilter<>(
                        source, false, actual -> new ThrottlingSubscriber<>(actual, journal, rowsPerItem));
    }

    @Override
    public void subscribe(CoreSubscriber<? super R> actual) {
        CoreSubscriber<T> subscriber;
        try {
            subscriber = subscribers.apply(actual);
        } catch (RejectedExecutionException noWorker) {
            Operators.error(actual, Operators.onRejectedExecution(noWorker, actual.currentContext()));
            return;
        }
        source.subscribe(subscriber);
    }

    @Override
    @SuppressWarnings("rawtypes") // Scannable declares it so.
    public @Nullable Object scanUnsafe(Attr key) {
        if (key == Attr.RUN_STYLE) return crossesThreads ? Attr.RunStyle.ASYNC : Attr.RunStyle.SYNC;
        return super.scanUnsafe(key);
    }

    @Override
    public String stepName() {
        return "hashFilter";
    }
}
