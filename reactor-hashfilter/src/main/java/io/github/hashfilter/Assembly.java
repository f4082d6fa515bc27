package io.github.hashfilter;

import io.github.hashfilter.internal.flow.Stage;
import io.github.hashfilter.internal.flow.StageFlux;
import io.github.hashfilter.internal.once.OnceSubscriber;
import java.util.List;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;

/** Puts an operator together: for each subscription a {@link Probe}, a {@link Judge} and the subscriber that suits. */
final class Assembly {
    private Assembly() {}

    static <T, K, U extends T, R> Flux<R> rows(Flux<U> source, Settings<T, K> settings, Rule rule, Shape shape) {
        return rows(source, settings, rule, shape, settings.readAhead());
    }

    static <T, K, U extends T, R> Flux<R> rows(
            Flux<U> source, Settings<T, K> settings, Rule rule, Shape shape, int readAhead) {
        return StageFlux.<T, R>of(
                Flux.from(source),
                settings.crossesThreads(),
                actual -> subscriber(
                        actual,
                        settings,
                        rule,
                        readAhead,
                        probe -> new Judge<>(settings, rule, shape, probe, actual.currentContext())));
    }

    static <T, K, U extends T> Flux<List<U>> batches(Flux<List<U>> source, Settings<T, K> rowSettings) {
        Settings<T, K> settings = rowSettings.forBatches();
        Rule rule = Rule.NEW_IN_WINDOW;
        return StageFlux.<List<U>, List<U>>of(
                source,
                settings.crossesThreads(),
                actual -> subscriber(
                        actual,
                        settings,
                        rule,
                        1,
                        probe -> new BatchJudge<T, U>(
                                new Judge<>(settings, rule, Shape.ROW, probe, actual.currentContext()))));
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

    private static <I, K, R> CoreSubscriber<I> subscriber(
            CoreSubscriber<? super R> actual,
            Settings<?, K> settings,
            Rule rule,
            int readAhead,
            Function<Probe<K>, Stage<I, R>> stages) {
        if (settings.set() instanceof KeySet<K> local) {
            Probe<K> probe = Probe.of(local);
            if (settings.scheduler() != null) {
                return StageFlux.onWorker(actual, stages.apply(probe), readAhead, settings.scheduler());
            }
            int rows = probe instanceof CompactProbe ? readAhead : 1;
            return StageFlux.local(actual, stages.apply(probe), probe::gainsFromChunks, rows);
        }
        RemoteProbe<K> probe = new RemoteProbe<>(settings.set(), rule.inserts());
        return StageFlux.remote(actual, stages.apply(probe), probe, readAhead, settings.scheduler());
    }
}
