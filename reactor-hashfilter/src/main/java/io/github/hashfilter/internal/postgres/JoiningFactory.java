package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryMetadata;
import io.r2dbc.spi.Wrapped;
import java.util.Optional;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/** Gives a handler its claim's connection, and everyone else one from the user's factory. */
final class JoiningFactory implements ConnectionFactory, Wrapped<ConnectionFactory> {
    /** Sets on one factory share this key, and so join each other's transactions. */
    private record ScopeKey(ConnectionFactory factory) {}

    private final ConnectionFactory target;
    private final ScopeKey key;

    JoiningFactory(ConnectionFactory factory) {
        target = factory instanceof JoiningFactory other ? other.target : factory;
        key = new ScopeKey(target);
    }

    Optional<Scope> scopeIn(ContextView context) {
        return context.getOrEmpty(key);
    }

    Context with(Context context, Scope scope) {
        return context.put(key, scope);
    }

    Context withoutEndedScope(Context context) {
        return scopeIn(context).filter(Scope::isOpen).isPresent() ? context : context.delete(key);
    }

    @Override
    public Mono<Connection> create() {
        return Mono.deferContextual(context -> {
            Optional<Scope> scope = scopeIn(context);
            if (scope.isEmpty()) {
                return Mono.<Connection>fromDirect(target.create());
            }
            return scope.get().isOpen() ? Mono.just(new JoinedConnection(scope.get())) : Mono.error(Scope.ended());
        });
    }

    @Override
    public ConnectionFactoryMetadata getMetadata() {
        return target.getMetadata();
    }

    @Override
    public ConnectionFactory unwrap() {
        return target;
    }
}
