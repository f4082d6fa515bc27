package io.github.hashfilter.postgres;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.servers.LoopbackPostgres;
import io.netty.util.ResourceLeakDetector.Level;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.R2dbcNonTransientResourceException;
import io.r2dbc.spi.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/**
 * The one server of all these tests, with empty tables for each. After a test, every connection must be back in its
 * pool and outside a transaction. After a class, Netty must have found no leaked buffer.
 */
final class TestDatabase implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
    static final LoopbackPostgres SERVER = LoopbackPostgres.start();
    private static final ConnectionPool ADMIN = newPool(SERVER.r2dbcUrl(), 2);
    private static final ConnectionPool USUAL = newPool(SERVER.r2dbcUrl(), 8);

    /** Has eight connections. */
    final ConnectionPool pool = USUAL;

    private final BufferLeaks leaks = new BufferLeaks();
    private final List<ConnectionPool> ownPools = new ArrayList<>();

    private final Level leakDetection;

    /** {@code PARANOID} tracks every buffer. {@code ADVANCED} tracks a sample, for tests of thousands of calls. */
    TestDatabase(Level leakDetection) {
        this.leakDetection = leakDetection;
    }

    static ConnectionPool newPool(String url, int size) {
        return new ConnectionPool(ConnectionPoolConfiguration.builder(ConnectionFactories.get(url))
                .initialSize(0)
                .maxSize(size)
                .build());
    }

    /** A pool for one test. */
    ConnectionPool pool(String url, int size) {
        ConnectionPool own = newPool(url, size);
        ownPools.add(own);
        return own;
    }

    ConnectionPool pool(int size) {
        return pool(SERVER.r2dbcUrl(), size);
    }

    static PostgresSharedSet.Builder<String> strings(ConnectionFactory factory) {
        return PostgresSharedSet.builder(factory, "seen", KeyCodec.strings());
    }

    /** The first column of each row, as text. */
    static Flux<String> query(ConnectionFactory factory, String sql, Object... values) {
        return Flux.usingWhen(factory.create(), connection -> query(connection, sql, values), Connection::close);
    }

    static Flux<String> query(Connection connection, String sql, Object... values) {
        return Flux.defer(() -> {
                    Statement statement = connection.createStatement(sql);
                    for (int i = 0; i < values.length; i++) {
                        statement.bind(i, values[i]);
                    }
                    return statement.execute();
                })
                .concatMap(result -> result.map(row -> String.valueOf(row.get(0))));
    }

    /** Runs on a connection of its own. One that a restart of the server has cut is replaced. */
    static List<String> sql(String sql, Object... values) {
        return query(ADMIN, sql, values)
                .collectList()
                .retryWhen(Retry.max(2).filter(R2dbcNonTransientResourceException.class::isInstance))
                .block(PATIENCE);
    }

    /** The work of most tests: one row for a key, with nothing to stop a second. */
    static Mono<String> effect(PostgresSharedSet<?> set, String key) {
        return query(set.connectionFactory(), "insert into effects values ($1) returning key", key)
                .single();
    }

    static List<String> effects() {
        return sql("select key from effects order by key");
    }

    static List<String> keys() {
        return sql("select convert_from(key, 'UTF8') from hashfilter_keys order by key");
    }

    static void awaitSession(String waitEvent) {
        eventually(() -> assertThat(sql("select pid from pg_stat_activity where wait_event = $1", waitEvent))
                .isNotEmpty());
    }

    static void awaitIdle(ConnectionPool pool) {
        eventually(() -> assertThat(pool.getMetrics().orElseThrow())
                .matches(metrics -> metrics.acquiredSize() + metrics.pendingAcquireSize() == 0, "has lent nothing"));
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        // No test here kills the server, and waiting for the disk would be most of their time.
        sql("alter system set fsync = off");
        sql("select pg_reload_conf()");
        sql("create table if not exists effects (key text not null)");
        strings(ADMIN).build().createTable().block(PATIENCE);
        leaks.watch(leakDetection);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        leaks.assertNone();
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        sql("truncate effects, hashfilter_keys");
    }

    @Override
    public void afterEach(ExtensionContext context) {
        try {
            awaitIdle(pool);
            ownPools.forEach(TestDatabase::awaitIdle);
            eventually(() -> assertThat(sql("select query from pg_stat_activity where backend_type = 'client backend'"
                            + " and state <> 'idle' and pid <> pg_backend_pid()"))
                    .isEmpty());
        } finally {
            // Saying goodbye fails if the test has closed its proxy.
            ownPools.forEach(own -> own.disposeLater().onErrorComplete().block(PATIENCE));
            ownPools.clear();
        }
    }
}
