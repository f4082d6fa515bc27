package io.github.hashfilter.internal.postgres;

import static java.util.Objects.requireNonNull;

import io.r2dbc.spi.Batch;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionMetadata;
import io.r2dbc.spi.IsolationLevel;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import io.r2dbc.spi.TransactionDefinition;
import io.r2dbc.spi.ValidationDepth;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A claim's connection as a handler sees it. A transaction that is begun on it is a savepoint. */
final class JoinedConnection implements Connection {
    private final Scope claim;
    private final Connection connection;
    /** The handler's own transaction, or else the claim's. */
    private final AtomicReference<Scope> current;

    JoinedConnection(Scope claim) {
        this.claim = claim;
        this.connection = claim.session.connection;
        this.current = new AtomicReference<>(claim);
    }

    private Scope scope() {
        return requireNonNull(current.get());
    }

    @Override
    public Statement createStatement(String sql) {
        checkOpen();
        return new JoinedStatement(connection.createStatement(sql), this::scope);
    }

    @Override
    public Batch createBatch() {
        checkOpen();
        Batch batch = connection.createBatch();
        return new Batch() {
            @Override
            public Batch add(String sql) {
                batch.add(sql);
                return this;
            }

            @Override
            public Flux<Result> execute() {
                return Flux.defer(() -> JoinedResult.of(scope(), batch::execute));
            }
        };
    }

    @Override
    public Mono<Void> beginTransaction() {
        return Detached.<Scope>of(wanted -> isAutoCommit()
                        ? claim.beginSavepoint()
                                .flatMap(savepoint -> wanted.getAsBoolean()
                                        ? Mono.fromRunnable(() -> current.set(savepoint))
                                        : savepoint.rollBack().then(Mono.<Scope>empty()))
                        : Mono.empty())
                .then();
    }

    /** The claim's transaction has begun, and its attributes hold. */
    @Override
    public Mono<Void> beginTransaction(TransactionDefinition definition) {
        return beginTransaction();
    }

    @Override
    public Mono<Void> commitTransaction() {
        return Detached.of(wanted -> {
            checkOpen();
            Scope own = requireNonNull(current.getAndSet(claim));
            return own == claim ? Mono.empty() : own.commit(Mono.empty());
        });
    }

    @Override
    public Mono<Void> rollbackTransaction() {
        return Detached.of(wanted -> {
            Scope own = requireNonNull(current.getAndSet(claim));
            return own == claim ? Mono.empty() : own.rollBack();
        });
    }

    @Override
    public boolean isAutoCommit() {
        return scope() == claim;
    }

    @Override
    public Mono<Void> setAutoCommit(boolean autoCommit) {
        return autoCommit ? commitTransaction() : beginTransaction();
    }

    @Override
    public Mono<Void> createSavepoint(String name) {
        return beginTransaction().then(send(() -> connection.createSavepoint(name)));
    }

    @Override
    public Mono<Void> releaseSavepoint(String name) {
        return send(() -> connection.releaseSavepoint(name));
    }

    @Override
    public Mono<Void> rollbackTransactionToSavepoint(String name) {
        return send(() -> connection.rollbackTransactionToSavepoint(name));
    }

    @Override
    public Mono<Void> setLockWaitTimeout(Duration timeout) {
        return setForThisTransaction("lock_timeout", timeout);
    }

    @Override
    public Mono<Void> setStatementTimeout(Duration timeout) {
        return setForThisTransaction("statement_timeout", timeout);
    }

    @Override
    public IsolationLevel getTransactionIsolationLevel() {
        checkOpen();
        return connection.getTransactionIsolationLevel();
    }

    @Override
    public Mono<Void> setTransactionIsolationLevel(IsolationLevel level) {
        return Mono.fromRunnable(() -> {
            if (!level.equals(getTransactionIsolationLevel())) {
                throw new IllegalStateException(
                        "The claim's transaction has begun, so its isolation level is fixed. Set it on the pool");
            }
        });
    }

    @Override
    public ConnectionMetadata getMetadata() {
        checkOpen();
        return connection.getMetadata();
    }

    @Override
    public Mono<Boolean> validate(ValidationDepth depth) {
        return Mono.defer(() -> claim.isOpen()
                ? claim.<Boolean>read(() -> connection.validate(depth)).single()
                : Mono.just(false));
    }

    @Override
    public Mono<Void> close() {
        return Mono.empty();
    }

    /** The driver would set it for the session, and so for the connection's next borrower. */
    private Mono<Void> setForThisTransaction(String setting, Duration time) {
        return Flux.defer(() -> createStatement("set local " + setting + " = " + time.toMillis())
                        .execute())
                .concatMap(Result::getRowsUpdated)
                .then();
    }

    private Mono<Void> send(Supplier<Publisher<Void>> command) {
        return Mono.defer(() -> scope().<Void>run(command, nothing -> {}).then());
    }

    private void checkOpen() {
        if (!claim.isOpen()) {
            throw Scope.ended();
        }
    }
}
