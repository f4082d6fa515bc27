package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.Parameters;
import io.r2dbc.spi.R2dbcType;
import io.r2dbc.spi.Statement;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The server's settings that a write changes for its own statement, as they were before.
 *
 * <p>{@code lock_timeout} divides a wait for a row into slices. After each, the server has shown that it is alive, the
 * connection goes back to the pool, and a cancel takes effect. {@code enable_seqscan} is off because a plan that was
 * cached while the table was small would read all of it for each key.
 */
record Settings(
        @Nullable String lockTimeout,
        @Nullable String seqScan,
        @Nullable Long sliceMillis) {
    /** For a write within a handler. It holds locks, so it waits unsliced, where the server can see a deadlock. */
    static final Settings UNCHANGED = new Settings(null, null, null);

    static Mono<Settings> change(Connection connection, long sliceMillis) {
        String sql = "select current_setting('lock_timeout'), current_setting('enable_seqscan'),"
                + " set_config('lock_timeout', '" + sliceMillis + "', true), set_config('enable_seqscan', 'off', true)";
        return Flux.defer(() -> connection.createStatement(sql).execute())
                .concatMap(result -> result.map(
                        row -> new Settings(row.get(0, String.class), row.get(1, String.class), sliceMillis)))
                .single();
    }

    /** Binds $2 and $3. */
    Statement bindTo(Statement statement) {
        return statement
                .bind(1, Parameters.in(R2dbcType.VARCHAR, lockTimeout))
                .bind(2, Parameters.in(R2dbcType.VARCHAR, seqScan));
    }
}
