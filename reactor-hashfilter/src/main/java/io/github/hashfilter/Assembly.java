package io.github.hashfilter;

import io.github.hashfilter.internal.flow.Chunking;
import io.github.hashfilter.internal.flow.Stage;
import io.github.hashfilter.internal.flow.StageFlux;
import io.github.hashfilter.internal.once.OnceSubscriber;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;

/** Puts an operator together: for each subscription a {@link Probe}, a {@link Judge} and the subscriber that suits. */
final class Assembly {
    private Assembly() {}

    static <T, K, U extends T, R> Flux<R> rows(Flux<U> source, Settings<T, K> settings, Rule rule, Shape shape) {
        return rows(source, settings, rule, shape, /* mayReadAhead= */ true);
    }

    /** Without {@code mayReadAhead}, a set in this process gets chunks only through linger or a scheduler. */
    static <T, K, U extends T, R> Flux<R> rows(
            Flux<U> source, Settings<T, K> settings, Rule rule, Shape shape, boolean mayReadAhead) {
        // A Callable, such as Flux.just(row), has one row at most.
        if (source instanceof Callable && settings.scheduler() == null && settings.set() instanceof KeySet<K> set) {
            return oneRow(source, settings, set, rule, shape);
        }
        boolean mustQueue = settings.crossesThreads() || settings.chunking().lingers();
        boolean gains = mayReadAhead && Probe.compactOf(settings.set()) != null;
        Chunking chunking = mustQueue || gains ? settings.chunking() : Chunking.NONE;
        return StageFlux.<T, R>of(Flux.from(source), mustQueue, actual -> {
            Probe<K> probe = probe(settings, rule);
            Stage<T, R> judge = new Judge<>(settings, rule, shape, probe, actual.currentContext());
            return subscriber(actual, judge, probe, chunking, settings);
        });
    }

    /** No chunk can form, so nothing is made for one. */
    private static <T, K, U extends T, R> Flux<R> oneRow(
            Flux<U> source, Settings<T, K> settings, KeySet<K> set, Rule rule, Shape shape) {
        return StageFlux.<T, R>of(
                Flux.from(source),
                /* crossesThreads= */ false,
                actual -> {
                    Stage<T, R> judge = new Judge<>(settings, rule, shape, Probe.direct(set), actual.currentContext());
                    return StageFlux.local(actual, judge, Chunking.NONE, null);
                });
    }

    static <T, K, U extends T> Flux<List<U>> batches(Flux<List<U>> source, Settings<T, K> rowSettings, Rule rule) {
        Settings<T, K> settings = rowSettings.forBatches();
        return StageFlux.<List<U>, List<U>>of(source, settings.crossesThreads(), actual -> {
            Probe<K> probe = probe(settings, rule);
            Judge<T, K, U> judge = new Judge<>(settings, rule, Shape.ROW, probe, actual.currentContext());
            return subscriber(actual, new BatchJudge<T, U>(judge), probe, Chunking.NONE, settings);
        });
    }

    static <T, K, U extends T, R> Flux<R> once(
            Flux<U> source,
            Settings<T, K> settings,
            Function<? super U, ? extends Publisher<? extends R>> handler,
            int concurrency) {
        return StageFlux.<U, R>of(
                source,
                /* crossesThreads= */ true,
                actual -> new OnceSubscriber<U, R>(
                        actual,
                        new ClaimGate<>(settings, actual.currentContext()),
                        handler,
                        concurrency,
                        settings.scheduler()));
    }

    private static <K> Probe<K> probe(Settings<?, K> settings, Rule rule) {
        return settings.set() instanceof KeySet<K> local
                ? Probe.of(local)
                : new RemoteProbe<>(settings.set(), rule.inserts());
    }

    private static <I, R> CoreSubscriber<I> subscriber(
            CoreSubscriber<? super R> actual,
            Stage<I, R> stage,
            Probe<?> probe,
            Chunking chunking,
            Settings<?, ?> settings) {
        return probe instanceof RemoteProbe<?> remote
                ? StageFlux.remote(actual, stage, remote, chunking, settings.scheduler())
                : StageFlux.local(actual, stage, chunking, settings.scheduler());
    }
}
