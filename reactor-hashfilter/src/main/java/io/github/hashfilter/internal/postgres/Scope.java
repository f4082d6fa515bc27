package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.Result;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * A transaction, or a savepoint within one. It decides which statements may still use the connection.
 *
 * <p>A scope is {@code OPEN}, then {@code ENDING} while it waits for what is in flight, then {@code ENDED}. A statement
 * starts only if its scope and all those around it are open, and keeps them all busy until the driver has finished with
 * it. The last command of a scope is sent only once it has ended. So no statement can follow that command on the wire,
 * where it would commit by itself or run in another's transaction.
 *
 * <p>Savepoints on one connection form a stack, whoever made them, and a rollback undoes all that followed. One that
 * undoes a statement from outside its scope dooms the transaction, which can then no longer commit.
 *
 * <p>One monitor guards all the scopes of a transaction, and nothing is signalled under it. No wake-up is lost: ending
 * a scope makes it busy, so some {@link #leave} sees it idle, and the sinks replay to those who come late.
 */
final class Scope {
    private enum State {
        OPEN,
        ENDING,
        ENDED
    }

    /** What the scopes of one transaction share, and their monitor. */
    private static final class Transaction {
        final List<Scope> savepoints = new ArrayList<>();
        /** Results that were handed out and not read. They may hold the driver's buffers, or hold up its socket. */
        final IdentityHashMap<Result, Scope> unread = new IdentityHashMap<>();

        long savepointsMade;
        boolean doomed;
    }

    final Session session;

    private final Transaction transaction;
    private final @Nullable Scope parent;
    private final String savepoint;
    private final Sinks.Empty<Void> idle = Sinks.empty();
    private final Sinks.Empty<Void> done = Sinks.empty();
    private State state = State.OPEN;
    private int busy;
    private boolean coversOthers;
    private Mono<Void> lastTurn = Mono.empty();

    /** For a transaction that has begun on the session, or is about to. */
    Scope(Session session) {
        this(session, new Transaction(), null, "");
    }

    private Scope(Session session, Transaction transaction, @Nullable Scope parent, String savepoint) {
        this.session = session;
        this.transaction = transaction;
        this.parent = parent;
        this.savepoint = savepoint;
    }

    static IllegalStateException ended() {
        return new IllegalStateException("This connection belongs to a claim or a transaction that has ended");
    }

    boolean isOpen() {
        synchronized (transaction) {
            return state == State.OPEN && (parent == null || parent.isOpen());
        }
    }

    /** Runs something that may write. After a cancel it runs on, and its values go to {@code unwanted}. */
    <T> Flux<T> run(Supplier<? extends Publisher<? extends T>> exchange, Consumer<? super T> unwanted) {
        return run(true, exchange, unwanted);
    }

    /** Runs something that a rollback cannot harm. */
    <T> Flux<T> read(Supplier<? extends Publisher<? extends T>> exchange) {
        return run(false, exchange, value -> {});
    }

    private <T> Flux<T> run(
            boolean writes, Supplier<? extends Publisher<? extends T>> exchange, Consumer<? super T> unwanted) {
        return Flux.defer(() -> {
            Scope awaited = enter(writes);
            return awaited == null
                    ? new Drained<T>(Flux.defer(() -> Flux.<T>from(exchange.get())), unwanted, this::leave)
                    : awaited.done.asMono().thenMany(run(writes, exchange, unwanted));
        });
    }

    /** Becomes busy, or else returns a savepoint whose last command must go first. */
    private @Nullable Scope enter(boolean writes) {
        synchronized (transaction) {
            if (!isOpen()) {
                throw ended();
            }
            for (Scope other : transaction.savepoints) {
                if (other.state != State.OPEN) {
                    return other;
                }
            }
            for (Scope other : transaction.savepoints) {
                other.coversOthers |= writes && !isWithin(other);
            }
            hold();
            return null;
        }
    }

    private void hold() {
        synchronized (transaction) {
            for (Scope scope = this; scope != null; scope = scope.parent) {
                scope.busy++;
            }
        }
    }

    private void leave() {
        List<Scope> ended = new ArrayList<>(0);
        synchronized (transaction) {
            for (Scope scope = this; scope != null; scope = scope.parent) {
                if (--scope.busy == 0 && scope.state == State.ENDING) {
                    scope.state = State.ENDED;
                    ended.add(scope);
                }
            }
        }
        ended.forEach(scope -> scope.idle.tryEmitEmpty());
    }

    private boolean isWithin(Scope other) {
        return this == other || (parent != null && parent.isWithin(other));
    }

    private boolean hasEnded() {
        return state == State.ENDED || (parent != null && parent.hasEnded());
    }

    /** Notes a result of a statement in flight. If it comes too late to be read, it is drained. */
    void expectReading(Result result) {
        synchronized (transaction) {
            if (isOpen()) {
                transaction.unread.put(result, this);
                return;
            }
        }
        drain(result);
    }

    /** Whether the result was still unread, and is now the caller's to read. */
    boolean take(Result result) {
        synchronized (transaction) {
            return transaction.unread.remove(result) != null;
        }
    }

    /** Only while this scope is busy, since a driver may send a statement only when its result is read. */
    void drain(Result result) {
        hold();
        Flux.defer(result::getRowsUpdated).onErrorComplete().subscribe(null, null, this::leave);
    }

    /** Makes a savepoint. Must not be cancelled. */
    Mono<Scope> beginSavepoint() {
        return this.<Scope>run(
                        () -> {
                            Scope child;
                            synchronized (transaction) {
                                child = new Scope(
                                        session, transaction, this, "hashfilter_" + ++transaction.savepointsMade);
                                transaction.savepoints.add(child);
                            }
                            return execute("savepoint " + child.savepoint)
                                    .doOnError(error -> child.forget())
                                    .thenReturn(child);
                        },
                        child -> {})
                .single();
    }

    /**
     * Makes a savepoint once those that were made this way before it have ended, so that each can roll back alone. This
     * scope does not end before it. Must not be cancelled.
     */
    Mono<Scope> beginSavepointInTurn() {
        return Mono.defer(() -> {
            Sinks.Empty<Void> turn = Sinks.empty();
            Mono<Void> previous;
            synchronized (transaction) {
                if (!isOpen()) {
                    throw ended();
                }
                hold();
                previous = lastTurn;
                lastTurn = turn.asMono();
            }
            Runnable pass = () -> {
                leave();
                turn.tryEmitEmpty();
            };
            return previous.then(beginSavepoint())
                    .doOnError(error -> pass.run())
                    .doOnNext(child -> child.done.asMono().subscribe(null, null, pass));
        });
    }

    /**
     * Commits, or rolls back and fails. A transaction then runs {@code afterCommit}, which must not fail, and gives its
     * connection back. Must not be cancelled.
     */
    Mono<Void> commit(Mono<Void> afterCommit) {
        return Mono.defer(() -> {
            if (!beginEnding(false)) {
                return Mono.error(ended());
            }
            if (parent != null) {
                return endSavepoint(
                        parent,
                        Mono.defer(this::releaseSavepoint)
                                .onErrorResume(error -> undoSavepoint().then(Mono.error(error))));
            }
            return session.timed(idle.asMono())
                    .then(session.send(connection -> {
                        checkMayCommit();
                        return connection.commitTransaction();
                    }))
                    .onErrorResume(
                            error -> session.rollBack().then(session.close()).then(Mono.error(error)))
                    .then(afterCommit)
                    .then(session.close());
        });
    }

    /** Never fails, and does nothing if the scope has ended. Must not be cancelled. */
    Mono<Void> rollBack() {
        return Mono.defer(() -> {
            if (!beginEnding(true)) {
                return Mono.empty();
            }
            if (parent != null) {
                return endSavepoint(parent, undoSavepoint());
            }
            return session.timed(idle.asMono())
                    .onErrorComplete()
                    .then(session.rollBack())
                    .then(session.close());
        });
    }

    /** Whether the caller is the one to end this scope. If so, it holds the parent. */
    private boolean beginEnding(boolean dropsUnread) {
        List<Result> dropped = new ArrayList<>(0);
        boolean endedWithParent;
        synchronized (transaction) {
            if (state != State.OPEN) {
                return false;
            }
            endedWithParent = hasEnded();
            state = endedWithParent ? State.ENDED : State.ENDING;
            if (!endedWithParent) {
                hold();
                if (parent != null) {
                    parent.hold();
                }
                transaction.unread.forEach((result, owner) -> {
                    if (dropsUnread && owner.isWithin(this)) {
                        dropped.add(result);
                    }
                });
                dropped.forEach(transaction.unread::remove);
            }
        }
        if (endedWithParent) {
            forget();
            return false;
        }
        dropped.forEach(this::drain);
        leave();
        return true;
    }

    private void checkMayCommit() {
        String objection = null;
        synchronized (transaction) {
            if (transaction.doomed) {
                objection = "A transaction within the handler was rolled back, and undid statements that ran beside it";
            } else if (transaction.savepoints.stream().anyMatch(other -> other != this && other.isWithin(this))) {
                objection = "The handler began a transaction, and neither committed it nor rolled it back";
            }
        }
        // The driver would skip the commit, and call that a success.
        if (session.connection.isAutoCommit()) {
            objection = "The handler ended the claim's transaction with SQL of its own";
        }
        if (objection != null) {
            throw new IllegalStateException(objection + ", so the claim cannot commit");
        }
    }

    private Mono<Void> endSavepoint(Scope held, Mono<Void> lastCommand) {
        return idle.asMono().then(lastCommand).doOnTerminate(() -> {
            forget();
            held.leave();
        });
    }

    private Mono<Void> releaseSavepoint() {
        checkMayCommit();
        boolean newest;
        synchronized (transaction) {
            newest = transaction.savepoints.indexOf(this) == transaction.savepoints.size() - 1;
        }
        // Releasing it would release those above it. If it stays, it goes with the transaction.
        return newest ? execute("release savepoint " + savepoint) : Mono.empty();
    }

    private Mono<Void> undoSavepoint() {
        return execute("rollback to savepoint " + savepoint + "; release savepoint " + savepoint)
                .thenReturn(true)
                .onErrorReturn(false)
                .doOnNext(undone -> {
                    synchronized (transaction) {
                        transaction.doomed |= coversOthers || !undone;
                    }
                })
                .then();
    }

    private void forget() {
        synchronized (transaction) {
            transaction.savepoints.removeIf(other -> other.isWithin(this));
        }
        done.tryEmitEmpty();
    }

    private Mono<Void> execute(String sql) {
        return Flux.defer(() -> session.connection.createStatement(sql).execute())
                .concatMap(Result::getRowsUpdated)
                .then();
    }
}
