package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import java.util.function.Supplier;
import reactor.core.publisher.Flux;

/** A handler's statement, which runs only while its connection's scope is open. */
final class JoinedStatement implements Statement {
    private final Statement statement;
    private final Supplier<Scope> scope;

    JoinedStatement(Statement statement, Supplier<Scope> scope) {
        this.statement = statement;
        this.scope = scope;
    }

    @Override
    public Flux<Result> execute() {
        return Flux.defer(() -> JoinedResult.of(scope.get(), statement::execute));
    }

    @Override
    public Statement add() {
        statement.add();
        return this;
    }

    @Override
    public Statement bind(int index, Object value) {
        statement.bind(index, value);
        return this;
    }

    @Override
    public Statement bind(String name, Object value) {
        statement.bind(name, value);
        return this;
    }

    @Override
    public Statement bindNull(int index, Class<?> type) {
        statement.bindNull(index, type);
        return this;
    }

    @Override
    public Statement bindNull(String name, Class<?> type) {
        statement.bindNull(name, type);
        return this;
    }

    @Override
    public Statement returnGeneratedValues(String... columns) {
        statement.returnGeneratedValues(columns);
        return this;
    }

    @Override
    public Statement fetchSize(int rows) {
        statement.fetchSize(rows);
        return this;
    }
}
