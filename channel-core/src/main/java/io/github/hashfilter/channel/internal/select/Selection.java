package io.github.hashfilter.channel.internal.select;

import io.github.hashfilter.channel.internal.blocking.BlockingCall;
import io.github.hashfilter.channel.internal.select.SelectClause.Action;
import io.github.hashfilter.channel.internal.waiting.Status;
import io.github.hashfilter.channel.internal.waiting.WaitNode;
import io.github.hashfilter.channel.internal.waiting.Waiter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;

/**
 * One call of a select. It tries each clause; if none is ready it puts one waiter in every clause's wait queue, parks,
 * leaves all the wait queues, and tries again. It has left them all, and passed on any wake-up that it did not use,
 * before a handler runs.
 */
public final class Selection {
    private final List<SelectClause<?>> clauses;
    private final boolean inOrder;
    private final BlockingCall call;
    /** The receive clause whose channel woke this selection, and has yet to be tried. */
    private @Nullable SelectClause<?> wokenBy;

    private record Registration<T>(SelectClause<T> clause, WaitNode<T> node) {
        boolean join() {
            return clause.core.join(node);
        }

        @Nullable
        Action leave() {
            return clause.leave(node);
        }
    }

    public Selection(List<SelectClause<?>> all, boolean inOrder, long timeout) {
        this.clauses = new ArrayList<>(all);
        this.inOrder = inOrder;
        this.call = new BlockingCall(timeout, "select of", all);
    }

    public Status run() throws InterruptedException {
        Action action = tryClauses();
        while (action == null) {
            if (clauses.stream().allMatch(SelectClause::isSpent)) {
                return Status.CLOSED;
            }
            if (call.hasTimedOut()) {
                return Status.WOULD_BLOCK;
            }
            action = awaitChange();
            if (action == null) {
                action = tryClauses();
            }
        }
        try {
            action.run();
        } catch (InterruptedException interrupt) {
            throw interrupt;
        } catch (Exception failure) {
            throw Exceptions.propagate(failure);
        }
        return Status.SUCCESS;
    }

    private @Nullable Action tryClauses() {
        for (int i = 0; i < clauses.size(); i++) {
            // Shuffling as it goes gives each ready clause the same chance, wherever the others stand.
            if (!inOrder) {
                Collections.swap(clauses, i, i + call.parker.nextInt(clauses.size() - i));
            }
            Action action = clauses.get(i).tryMove();
            if (clauses.get(i) == wokenBy) {
                wokenBy = null;
            }
            if (action != null) {
                passOnWakeUp();
                return action;
            }
        }
        return null;
    }

    /** Returns a clause's action if its channel moved an item for it meanwhile. */
    private @Nullable Action awaitChange() throws InterruptedException {
        Waiter waiter = call.newWaiter();
        List<Registration<?>> registrations = new ArrayList<>();
        for (SelectClause<?> clause : clauses) {
            if (waiter.isOpen() && !clause.isSpent()) {
                Registration<?> registration = register(clause, waiter);
                registrations.add(registration);
                if (!registration.join()) {
                    waiter.tryGiveUp();
                }
            }
        }
        if (!registrations.isEmpty()) {
            call.await(waiter);
        }
        Action action = null;
        for (Registration<?> registration : registrations) {
            Action fired = registration.leave();
            if (fired != null) {
                action = fired;
            } else if (registration.node.kind == WaitNode.Kind.RECEIVE && waiter.picked(registration.node)) {
                wokenBy = registration.clause;
            }
        }
        if (action == null && Thread.interrupted()) {
            passOnWakeUp();
            throw new InterruptedException();
        }
        return action;
    }

    private static <T> Registration<T> register(SelectClause<T> clause, Waiter waiter) {
        return new Registration<>(clause, clause.nodeFor(waiter));
    }

    private void passOnWakeUp() {
        if (wokenBy != null) {
            wokenBy.core.passOn();
            wokenBy = null;
        }
    }
}
