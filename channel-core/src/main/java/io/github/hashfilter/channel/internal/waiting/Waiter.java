package io.github.hashfilter.channel.internal.waiting;

import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * One wait, with a {@link WaitNode} in each wait queue that could end it. It is open until one CAS settles it: either a
 * channel picks one of its nodes and wakes it, or its owner gives up. So a select moves one item at most, and a wait
 * that was given up moves none.
 */
public abstract class Waiter {
    private static final Object GAVE_UP = new Object();
    private static final AtomicReferenceFieldUpdater<Waiter, @Nullable Object> OUTCOME =
            AtomicReferenceFieldUpdater.newUpdater(Waiter.class, Object.class, "outcome");

    private volatile @Nullable Object outcome;

    /** A waiter that has no thread, and runs the callback when it is woken. */
    public static Waiter calling(Runnable callback) {
        return new Waiter() {
            @Override
            protected void wake() {
                callback.run();
            }
        };
    }

    /** Called with no lock held: once, after a node was picked, or any number of times for a {@link DirectReceiver}. */
    protected abstract void wake();

    /** Whether {@link #wake} may run user code, and so take any time. */
    protected boolean runsUserCode() {
        return true;
    }

    final boolean tryPick(WaitNode<?> node) {
        return OUTCOME.compareAndSet(this, null, node);
    }

    /** Returns false if it was settled already. */
    public final boolean tryGiveUp() {
        return OUTCOME.compareAndSet(this, null, GAVE_UP);
    }

    public final boolean isOpen() {
        return outcome == null;
    }

    public final boolean picked(WaitNode<?> node) {
        return outcome == node;
    }
}
