package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.Result;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.Logger;
import reactor.util.Loggers;

/**
 * Deletes a table's expired rows, a bounded number at a time. It runs after a commit and not within a claim, which
 * would keep those rows locked for as long as its work takes.
 */
final class Sweeper {
    private static final Logger LOG = Loggers.getLogger(Sweeper.class);
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final int LEAST_ROWS = 1_000;

    private final KeyTable table;
    private volatile long due = System.nanoTime();

    Sweeper(KeyTable table) {
        this.table = table;
    }

    /**
     * Sweeps if it is time to, or if the last sweep left some. It can delete more than was inserted, so it keeps up.
     */
    Mono<Void> after(int inserted, Session session) {
        return Mono.defer(() -> {
            long now = System.nanoTime();
            if (now - due < 0) {
                return Mono.empty();
            }
            due = now + PAUSE_NANOS;
            long limit = Math.max(LEAST_ROWS, 2L * inserted);
            return session.timed(Flux.defer(() -> session.connection
                                    .createStatement(table.sweep)
                                    .bind(0, limit)
                                    .execute())
                            .concatMap(Result::getRowsUpdated)
                            .single())
                    .filter(deleted -> deleted == limit)
                    .doOnNext(full -> due = now)
                    .doOnError(
                            error -> !Failures.isContention(error),
                            error -> LOG.warn("Expired keys were not deleted from " + table.name, error))
                    .onErrorComplete()
                    .then();
        });
    }
}
