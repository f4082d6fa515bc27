package io.github.hashfilter.internal.postgres;

import io.github.hashfilter.SharedSet;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * One attempt to insert a chunk. Its rows carry its number, so that a retry gets the first answers again and a
 * take-back removes no one else's.
 *
 * <p>A take-back waits for the insert to end, so it cannot overtake it. If it wants every key, the insert stops waiting
 * for locks and does not commit. Each side writes its own flag before it reads the other's, so one of them sees the
 * other.
 */
public final class PostgresInsertion implements SharedSet.Insertion {
    private final KeyStore store;
    private final KeyBatch batch;
    private final long attempt;
    private final Sinks.Empty<Void> ended = Sinks.empty();
    private volatile boolean started;
    private volatile boolean withdrawn;
    private volatile boolean mayHaveCommitted;

    public PostgresInsertion(KeyStore store, KeyBatch batch) {
        this.store = store;
        this.batch = batch;
        this.attempt = store.attempts.incrementAndGet();
    }

    @Override
    public Mono<List<Boolean>> answers() {
        return Detached.of(subscribed -> {
            started = true;
            BooleanSupplier wanted = () -> subscribed.getAsBoolean() && !withdrawn;
            return store.database
                    .retrying(store.insert(batch, attempt).flatMap(held -> commitIf(wanted, held)), wanted)
                    .switchIfEmpty(Mono.error(() -> new CancellationException("The insertion was taken back")))
                    .doOnTerminate(ended::tryEmitEmpty);
        });
    }

    private Mono<List<Boolean>> commitIf(BooleanSupplier wanted, KeyStore.Held held) {
        if (!wanted.getAsBoolean()) {
            return held.scope().rollBack().then(Mono.empty());
        }
        if (!held.any()) {
            return held.scope().rollBack().thenReturn(held.positions());
        }
        mayHaveCommitted = true;
        return held.commit().thenReturn(held.positions());
    }

    @Override
    public Mono<Void> takeBack(int from) {
        Mono<Long> delete = Mono.defer(() -> {
                    List<String> keys = batch.from(from);
                    return mayHaveCommitted && !keys.isEmpty() ? store.takeBack(keys, attempt) : Mono.empty();
                })
                .contextWrite(store.database.factory::withoutEndedScope);
        return Detached.of(wanted -> {
            withdrawn = from == 0;
            return started ? ended.asMono().then(delete).then() : Mono.empty();
        });
    }
}
