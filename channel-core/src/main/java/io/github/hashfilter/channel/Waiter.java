package io.github.hashfilter.channel;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One wait, with a {@link Ticket} in each line that could end it. It is open until one CAS settles it: either a channel
 * picks one of its tickets and wakes it, or its owner gives up. So a select moves one item at most, and a wait that was
 * given up moves none.
 */
abstract class Waiter {
    private static final Object GAVE_UP = new Object();

    private final AtomicReference<@Nullable Object> outcome = new AtomicReference<>();

    /** Called with no lock held: once, after a ticket was picked, or any number of times for a {@link Resident}. */
    abstract void wake();

    /** Whether {@link #wake} may run user code, and so take any time. */
    boolean runsUserCode() {
        return true;
    }

    final boolean tryPick(Ticket<?> ticket) {
        return outcome.compareAndSet(null, ticket);
    }

    /** Returns false if it was settled already. */
    final boolean tryGiveUp() {
        return outcome.compareAndSet(null, GAVE_UP);
    }

    final boolean isOpen() {
        return outcome.get() == null;
    }

    final boolean picked(Ticket<?> ticket) {
        return outcome.get() == ticket;
    }
}
