package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import java.time.Duration;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One set's way to its server. Within a handler, it is the handler's transaction. Nothing here may be cancelled. */
public final class Database {
    private static final long LONGEST_SLICE_MILLIS = 500;

    /** A statement's answer, in a scope that the caller must end. */
    record Pending<T>(Scope scope, T answer) {}

    final JoiningFactory factory;
    final Activity activity;

    private final Duration timeout;
    private final long sliceMillis;

    public Database(ConnectionFactory factory, Duration timeout) {
        this.factory = new JoiningFactory(factory);
        this.activity = Activity.of(this.factory.unwrap());
        this.timeout = timeout;
        this.sliceMillis = Math.max(1, Math.min(LONGEST_SLICE_MILLIS, timeout.toMillis() / 4));
    }

    public ConnectionFactory connectionFactory() {
        return factory;
    }

    /** Within a handler nothing is retried: what went wrong concerns the handler's whole transaction. */
    <T> Mono<T> retrying(Mono<T> attempt, BooleanSupplier wanted) {
        return Mono.deferContextual(
                context -> factory.scopeIn(context).isPresent() ? attempt : Retries.of(attempt, timeout, wanted));
    }

    /** Runs a query, which needs no transaction of its own. */
    <T> Mono<T> read(Function<Connection, Mono<T>> query) {
        return Mono.deferContextual(context -> factory.scopeIn(context)
                .map(scope -> scope.<T>read(() -> query.apply(scope.session.connection))
                        .single())
                .orElseGet(() -> Mono.usingWhen(
                        open(), session -> session.timed(query.apply(session.connection)), Session::close)));
    }

    /** Runs a statement in a new transaction or savepoint, which is rolled back if it fails. */
    <T> Mono<Pending<T>> write(BiFunction<Connection, Settings, Mono<T>> statement) {
        return Mono.deferContextual(context -> factory.scopeIn(context)
                .map(outer -> outer.beginSavepointInTurn().flatMap(scope -> inSavepoint(scope, statement)))
                .orElseGet(() -> open().flatMap(session -> inTransaction(session, statement))));
    }

    private <T> Mono<Pending<T>> inSavepoint(Scope scope, BiFunction<Connection, Settings, Mono<T>> statement) {
        return pending(
                scope,
                scope.<T>run(() -> statement.apply(scope.session.connection, Settings.UNCHANGED), answer -> {})
                        .single());
    }

    private <T> Mono<Pending<T>> inTransaction(Session session, BiFunction<Connection, Settings, Mono<T>> statement) {
        Connection connection = session.connection;
        // The driver skips BEGIN if it believes that a transaction is open, as it does for a moment after a failed one.
        Mono<Void> clean = Mono.defer(
                () -> connection.isAutoCommit() ? Mono.empty() : session.send(Connection::rollbackTransaction));
        // These two share a round trip.
        Mono<Settings> begin = Flux.merge(
                        Flux.defer(connection::beginTransaction).cast(Settings.class),
                        Settings.change(connection, sliceMillis))
                .single();
        return pending(
                new Scope(session),
                clean.then(session.timed(begin))
                        .flatMap(settings -> session.timed(statement.apply(connection, settings))));
    }

    private static <T> Mono<Pending<T>> pending(Scope scope, Mono<T> answer) {
        return answer.map(value -> new Pending<>(scope, value))
                .onErrorResume(error -> scope.rollBack().then(Mono.error(error)));
    }

    /** A factory that is aware of Spring's transactions must not hand out the caller's. */
    private Mono<Session> open() {
        return Session.open(factory.unwrap(), timeout, activity)
                .contextWrite(context ->
                        context.putAll(SpringTransactions.suspension(context).readOnly()));
    }
}
