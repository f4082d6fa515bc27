package io.github.hashfilter.internal.operator;

import io.github.hashfilter.internal.filter.BatchFilter;
import io.github.hashfilter.internal.filter.FilterSettings;
import io.github.hashfilter.internal.filter.KeyCondition;
import io.github.hashfilter.internal.filter.KeyFilter;
import io.github.hashfilter.internal.filter.Output;
import io.github.hashfilter.internal.filter.RowFilter;
import io.github.hashfilter.internal.readahead.Chunking;
import io.github.hashfilter.internal.set.CompactSet;
import io.github.hashfilter.internal.set.LocalSet;
import io.github.hashfilter.internal.set.RemoteSet;
import io.github.hashfilter.internal.set.RemoteSetAccessor;
import io.github.hashfilter.internal.set.SetAccessor;
import io.github.hashfilter.internal.set.TargetSet;
import io.github.hashfilter.internal.subscriber.LocalSubscriber;
import io.github.hashfilter.internal.subscriber.QueueSubscriber;
import io.github.hashfilter.internal.subscriber.RemoteSubscriber;
import io.github.hashfilter.internal.subscriber.RowSubscriber;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Scheduler;

/** Assembles the operators: for each subscription a {@link SetAccessor}, a filter, and the subscriber that suits. */
public final class FilterOperators {
    private FilterOperators() {}

    public static <T, K, R> Flux<R> rows(
            Flux<T> source, FilterSettings<? super T, K> settings, KeyCondition condition, Output<T, R> output) {
        return rows(source, settings, condition, output, /* mayReadAhead= */ true);
    }

    /** Without {@code mayReadAhead}, a set in this process gets chunks only through linger or a scheduler. */
    public static <T, K, R> Flux<R> rows(
            Flux<T> rows,
            FilterSettings<? super T, K> settings,
            KeyCondition condition,
            Output<T, R> output,
            boolean mayReadAhead) {
        Flux<T> source = condition.inserts() ? FluxHashFilter.throttledRows(rows, settings.set()) : rows;
        // A Callable, such as Flux.just(row), has one row at most, so nothing is made for a chunk.
        if (source instanceof Callable && settings.scheduler() == null && settings.set() instanceof LocalSet<K> set) {
            return FluxHashFilter.of(
                    source,
                    /* crossesThreads= */ false,
                    actual -> new RowSubscriber<>(
                            actual,
                            new KeyFilter<>(
                                    settings, condition, output, SetAccessor.direct(set), actual.currentContext())));
        }
        boolean mustQueue = settings.crossesThreads() || settings.chunking().lingers();
        boolean gains = mayReadAhead && settings.set() instanceof CompactSet;
        Chunking chunking = mustQueue || gains ? settings.chunking() : Chunking.NONE;
        return FluxHashFilter.of(source, mustQueue, actual -> {
            SetAccessor<K> accessor = accessor(settings.set(), condition);
            RowFilter<T, R> filter = new KeyFilter<>(settings, condition, output, accessor, actual.currentContext());
            return subscriber(actual, filter, accessor, chunking, settings.scheduler());
        });
    }

    public static <T, K> Flux<List<T>> batches(
            Flux<List<T>> source, FilterSettings<? super T, K> rowSettings, KeyCondition condition) {
        FilterSettings<? super T, K> settings = rowSettings.forBatches();
        return FluxHashFilter.of(
                FluxHashFilter.throttledLists(source, settings.set()), settings.crossesThreads(), actual -> {
                    SetAccessor<K> accessor = accessor(settings.set(), condition);
                    KeyFilter<T, K, T> rows =
                            new KeyFilter<>(settings, condition, Output.<T>rows(), accessor, actual.currentContext());
                    return subscriber(actual, new BatchFilter<>(rows), accessor, Chunking.NONE, settings.scheduler());
                });
    }

    private static <K> SetAccessor<K> accessor(TargetSet<K> set, KeyCondition condition) {
        return set instanceof LocalSet<K> local
                ? SetAccessor.of(local)
                : new RemoteSetAccessor<>((RemoteSet<K>) set, condition.inserts());
    }

    private static <T, R> CoreSubscriber<T> subscriber(
            CoreSubscriber<? super R> actual,
            RowFilter<T, R> filter,
            SetAccessor<?> accessor,
            Chunking chunking,
            @Nullable Scheduler scheduler) {
        Scheduler.Worker worker = scheduler == null ? null : scheduler.createWorker();
        if (accessor instanceof RemoteSetAccessor<?> remote) {
            return new RemoteSubscriber<>(actual, filter, remote, chunking, worker);
        }
        if (worker != null || chunking.lingers()) {
            return new QueueSubscriber<>(actual, filter, chunking, worker);
        }
        return chunking.readAhead() == 1
                ? new RowSubscriber<>(actual, filter)
                : new LocalSubscriber<>(actual, filter, chunking);
    }
}
