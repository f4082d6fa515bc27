package io.github.hashfilter.samples.kafka;

import io.r2dbc.postgresql.PostgresqlConnectionConfiguration;
import io.r2dbc.postgresql.PostgresqlConnectionFactoryProvider;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryOptions;
import io.r2dbc.spi.Readable;
import io.r2dbc.spi.Result;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One blocking connection to PostgreSQL, for setting up and checking. */
record Session(Connection connection) implements AutoCloseable {
    private static final Duration CONNECT = Duration.ofSeconds(15);
    private static final Duration STATEMENT = Duration.ofMinutes(1);

    /** Connections whose tables are in that schema, and which the server lists under that name. */
    static ConnectionFactory factory(String url, String schema, String applicationName) {
        return ConnectionFactories.get(ConnectionFactoryOptions.parse(url)
                .mutate()
                .option(PostgresqlConnectionFactoryProvider.SCHEMA, schema)
                .option(PostgresqlConnectionFactoryProvider.APPLICATION_NAME, applicationName)
                .build());
    }

    static Session open(ConnectionFactory database) {
        return new Session(Objects.requireNonNull(Mono.from(database.create()).block(CONNECT)));
    }

    /** Fails with the server's address, and not the URL, which may hold a password. */
    static void checkAnswers(String url) {
        ConnectionFactoryOptions parts = ConnectionFactoryOptions.parse(url);
        try {
            open(ConnectionFactories.get(parts)).close();
        } catch (RuntimeException e) {
            Object port = Objects.requireNonNullElse(
                    parts.getValue(ConnectionFactoryOptions.PORT), PostgresqlConnectionConfiguration.DEFAULT_PORT);
            throw new DemoException(
                    "cannot connect to the database at " + parts.getValue(ConnectionFactoryOptions.HOST) + ":" + port,
                    e);
        }
    }

    void execute(String sql) {
        Flux.from(connection.createStatement(sql).execute())
                .flatMap(Result::getRowsUpdated)
                .blockLast(STATEMENT);
    }

    <T> List<T> query(String sql, Function<Readable, T> row) {
        return Objects.requireNonNull(Flux.from(connection.createStatement(sql).execute())
                .concatMap(result -> result.map(row))
                .collectList()
                .block(STATEMENT));
    }

    /** Runs a query that has one row and one column. */
    long number(String sql) {
        return query(sql, row -> value(row, 0, Long.class)).getFirst();
    }

    static <T> T value(Readable row, int column, Class<T> type) {
        return Objects.requireNonNull(row.get(column, type));
    }

    @Override
    public void close() {
        Mono.from(connection.close()).onErrorComplete().block(STATEMENT);
    }
}
