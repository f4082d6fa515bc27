package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.Wrapped;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

/** A connection that is borrowed from the user's factory. Exactly one of close and abort gives it back. */
final class Session {
    final Connection connection;

    private final Duration timeout;
    private final Activity activity;
    /** The context in which the connection was borrowed. A factory may look at it again when it is closed. */
    private final Context context;

    private final AtomicBoolean givenBack = new AtomicBoolean();

    private Session(Connection connection, Duration timeout, Activity activity, Context context) {
        this.context = context;
        this.connection = connection;
        this.timeout = timeout;
        this.activity = activity;
    }

    /** Must not be cancelled. It never cancels the factory either: a connection that comes too late is closed. */
    static Mono<Session> open(ConnectionFactory factory, Duration timeout, Activity activity) {
        return Mono.create(sink -> {
            Context context = Context.of(sink.contextView());
            AtomicBoolean waiting = new AtomicBoolean(true);
            Consumer<Throwable> fail = error -> {
                if (waiting.getAndSet(false)) {
                    sink.error(error);
                }
            };
            sink.onDispose(activity.silence(timeout)
                    .subscribe(
                            null,
                            fail,
                            () -> fail.accept(Failures.timeout(
                                    "Neither the pool nor PostgreSQL gave a connection", timeout, null))));
            Mono.<Connection>defer(() -> Mono.fromDirect(factory.create()))
                    .single()
                    .map(connection -> new Session(connection, timeout, activity, context))
                    .subscribe(
                            session -> {
                                if (waiting.getAndSet(false)) {
                                    sink.success(session);
                                } else {
                                    session.close().subscribe();
                                }
                            },
                            fail,
                            null,
                            context);
        });
    }

    /** Waits for the server's answer, and gives the connection up if none comes. */
    <T> Mono<T> timed(Mono<T> exchange) {
        return exchange.doOnSuccess(answer -> activity.replies.incrementAndGet())
                .timeout(timeout, Mono.error(() -> {
                    abort();
                    return Failures.timeout("PostgreSQL did not answer", timeout, null);
                }));
    }

    Mono<Void> send(Function<Connection, Publisher<Void>> command) {
        return timed(Mono.defer(() -> Mono.fromDirect(command.apply(connection))));
    }

    /** Never fails: if the rollback does, closing the socket has the same effect. */
    Mono<Void> rollBack() {
        return Mono.defer(() -> givenBack.get() ? Mono.empty() : send(Connection::rollbackTransaction))
                .doOnError(error -> abort())
                .onErrorComplete();
    }

    /** Never fails, since the outcome of the call is known by now. */
    Mono<Void> close() {
        return Mono.defer(() -> givenBack.getAndSet(true) ? Mono.empty() : closeQuietly(connection));
    }

    /** Closes the socket beneath the pool's wrapper, so that the pool replaces a connection in an unknown state. */
    private void abort() {
        if (!givenBack.getAndSet(true)) {
            Connection physical = connection;
            while (physical instanceof Wrapped<?> wrapper
                    && wrapper.unwrap() instanceof Connection inner
                    && inner != physical) {
                physical = inner;
            }
            closeQuietly(physical).then(closeQuietly(connection)).subscribe();
        }
    }

    private Mono<Void> closeQuietly(Connection target) {
        Mono<Void> closing = Mono.defer(() -> Mono.fromDirect(target.close())).contextWrite(callers -> context);
        return Detached.<Void>of(wanted -> closing).timeout(timeout).onErrorComplete();
    }
}
