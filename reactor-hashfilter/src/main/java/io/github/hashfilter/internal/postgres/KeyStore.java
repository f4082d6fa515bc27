package io.github.hashfilter.internal.postgres;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.SharedSet;
import io.github.hashfilter.internal.codec.Wtf8;
import io.github.hashfilter.internal.postgres.Database.Pending;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.Parameters;
import io.r2dbc.spi.R2dbcBadGrammarException;
import io.r2dbc.spi.R2dbcType;
import io.r2dbc.spi.Readable;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.retry.Retry;

/** The calls on one set's rows. */
public final class KeyStore {
    private static final long CLEAR_ROWS = 10_000;
    /** A key's life is counted anew at its commit if its work took more than one such part of it. */
    private static final int LIFE_PARTS = 100;

    private record Inserted(List<String> keys, boolean metExpired) {}

    /** Keys that are inserted and not yet committed. The holder must commit, or roll the scope back. */
    record Held(Scope scope, List<Boolean> positions, boolean any, Mono<Void> commit) {}

    final Database database;
    /** Numbers the insertions. Those of two sets are unlikely to meet. */
    final AtomicLong attempts = new AtomicLong(new SecureRandom().nextLong());

    private final KeyTable table;
    private final byte[] name;
    private final @Nullable Long lifeMicros;
    private final Sweeper sweeper;

    public KeyStore(Database database, KeyTable table, String name, @Nullable Duration life) {
        this.database = database;
        this.table = table;
        this.name = KeyBatch.stored(Wtf8.encode(name));
        this.lifeMicros = life == null ? null : TimeUnit.MICROSECONDS.convert(life);
        this.sweeper = new Sweeper(table);
    }

    /** Asks first, since even DDL that changes nothing needs rights, and would wait for every open claim. */
    public Mono<Void> createTable() {
        Mono<Boolean> exists = database.read(connection -> rows(
                        connection
                                .createStatement("select to_regclass($1) is not null")
                                .bind(0, table.name),
                        row -> Boolean.TRUE.equals(row.get(0, Boolean.class)))
                .single());
        Mono<Void> create = database.write((connection, settings) -> update(connection.createStatement(table.create)))
                .flatMap(pending -> pending.scope().commit(Mono.empty()));
        return Detached.of(wanted -> database.retrying(exists.flatMap(found -> found ? Mono.empty() : create), wanted)
                .retryWhen(Retry.max(1)
                        .filter(Failures::isDuplicate)
                        .onRetryExhaustedThrow((spec, last) -> last.failure())));
    }

    public Mono<List<Boolean>> lookUp(KeyBatch batch) {
        return read(connection -> rows(
                        statement(connection, table.lookUp).bind(1, KeyBatch.arrayOf(batch.keys)),
                        row -> requireNonNull(row.get(0, String.class)))
                .collectList()
                .map(batch::positionsOf));
    }

    public Mono<Long> size() {
        return read(connection ->
                rows(statement(connection, table.count), KeyStore::count).single());
    }

    /** The commit is not retried: a second try could not tell whether the key had been there. */
    public Mono<Boolean> remove(KeyBatch batch) {
        return Detached.of(wanted -> database.retrying(delete(table.remove, KeyBatch.arrayOf(batch.keys)), wanted)
                .flatMap(pending -> commit(pending).map(count -> count > 0)));
    }

    public Mono<Void> clear() {
        return Detached.<Long>of(wanted ->
                        database.retrying(delete(table.clear, CLEAR_ROWS).flatMap(KeyStore::commit), wanted))
                .repeat()
                .any(count -> count < CLEAR_ROWS)
                .then();
    }

    /** Empty if every key is in the set. */
    public <C extends SharedSet.Claim> Mono<C> claim(KeyBatch batch, Class<C> type) {
        return new Detached<C>(
                wanted -> Mono.deferContextual(context -> {
                    Context entries = SpringTransactions.suspension(context);
                    return database.retrying(insert(table.insertAbsent, batch, null), wanted)
                            .flatMap(held -> held.any
                                    ? Mono.just(type.cast(new PostgresClaim(
                                            held, database.factory.with(entries, held.scope), database.activity)))
                                    : held.scope.rollBack().then(Mono.<C>empty()));
                }),
                unwanted -> unwanted.release().subscribe());
    }

    /** With an attempt's number, it is safe to repeat even after a commit whose reply was lost. */
    Mono<Held> insert(KeyBatch batch, long attempt) {
        return insert(table.insertOrReplace, batch, attempt);
    }

    private Mono<Held> insert(String sql, KeyBatch batch, @Nullable Long attempt) {
        return Mono.defer(() -> {
            long start = System.nanoTime();
            Mono<Pending<Inserted>> insert = database.write((connection, settings) -> {
                Statement statement = settings.bindTo(statement(connection, sql))
                        .bind(3, KeyBatch.arrayOf(batch.keys))
                        .bind(4, Parameters.in(R2dbcType.BIGINT, lifeMicros))
                        .bind(5, Parameters.in(R2dbcType.BIGINT, attempt))
                        .bind(6, Parameters.in(R2dbcType.BIGINT, settings.sliceMillis()));
                return rows(statement, KeyStore::inserted).single();
            });
            return explained(insert).flatMap(pending -> {
                Scope scope = pending.scope();
                List<String> keys = pending.answer().keys;
                // Starts again, since taking the expired keys now would take them out of order.
                return pending.answer().metExpired
                        ? scope.rollBack().then(insert(table.insertOrReplace, batch, attempt))
                        : Mono.just(new Held(
                                scope,
                                batch.firstPositionsOf(keys),
                                !keys.isEmpty(),
                                commitInserted(scope, keys, start)));
            });
        });
    }

    Mono<Long> takeBack(List<String> keys, long attempt) {
        return database.retrying(
                delete(table.takeBack, KeyBatch.arrayOf(keys), attempt).flatMap(KeyStore::commit), () -> true);
    }

    private Mono<Void> commitInserted(Scope scope, List<String> keys, long startNanos) {
        Long life = lifeMicros;
        if (life == null) {
            return scope.commit(Mono.empty());
        }
        return Mono.defer(() -> {
            if (TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - startNanos) > life / LIFE_PARTS) {
                // The commit waits for it, and fails if it does.
                scope.run(
                                () -> update(statement(scope.session.connection, table.restamp)
                                        .bind(1, KeyBatch.arrayOf(keys))
                                        .bind(2, life)),
                                count -> {})
                        .onErrorComplete()
                        .subscribe();
            }
            return scope.commit(sweeper.after(keys.size(), scope.session));
        });
    }

    private <T> Mono<T> read(Function<Connection, Mono<T>> query) {
        return Detached.of(wanted -> database.retrying(explained(database.read(query)), wanted));
    }

    /** Gives how many rows it deleted. The values are bound from $4 on. */
    private Mono<Pending<Long>> delete(String sql, Object... values) {
        return explained(database.write((connection, settings) -> {
            Statement statement = settings.bindTo(statement(connection, sql));
            for (int i = 0; i < values.length; i++) {
                statement.bind(3 + i, values[i]);
            }
            return rows(statement, KeyStore::count).single();
        }));
    }

    private static Mono<Long> commit(Pending<Long> pending) {
        return pending.scope().commit(Mono.empty()).thenReturn(pending.answer());
    }

    private Statement statement(Connection connection, String sql) {
        return connection.createStatement(sql).bind(0, name);
    }

    private static Long count(Readable row) {
        return requireNonNull(row.get(0, Long.class));
    }

    private static Inserted inserted(Readable row) {
        String joined = row.get(0, String.class);
        return new Inserted(
                joined == null ? List.of() : Arrays.asList(joined.split(",", -1)),
                Boolean.TRUE.equals(row.get(1, Boolean.class)));
    }

    private static <T> Flux<T> rows(Statement statement, Function<Readable, T> reader) {
        return Flux.from(statement.execute()).concatMap(result -> result.map(reader));
    }

    private static Mono<Long> update(Statement statement) {
        return Flux.from(statement.execute()).concatMap(Result::getRowsUpdated).reduce(0L, Long::sum);
    }

    private <T> Mono<T> explained(Mono<T> call) {
        return call.onErrorMap(
                Failures::isMissingTable,
                error -> new R2dbcBadGrammarException(
                        "The table " + table.name + " does not exist. Subscribe to the set's createTable(), or run:\n"
                                + table.create,
                        "42P01",
                        error));
    }
}
