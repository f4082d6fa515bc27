package io.github.hashfilter.internal.subscriber;

import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * Runs a subscriber's passes over its rows, on whichever thread calls. A counter guards it, so that one thread runs it
 * at a time and goes round again for every call made meanwhile; hence no signal is missed, and none waits for a lock.
 */
class DrainLoop {
    private static final AtomicIntegerFieldUpdater<DrainLoop> CALLS =
            AtomicIntegerFieldUpdater.newUpdater(DrainLoop.class, "calls");

    final ChunkSubscriber<?, ?> owner;
    private volatile int calls;
    /** Set during a pass. Not volatile: a thread only asks whether it sees itself here. */
    private @Nullable Thread runner;

    DrainLoop(ChunkSubscriber<?, ?> owner) {
        this.owner = owner;
    }

    /** Sees to it that a pass begins after this moment. */
    void call() {
        if (countCall()) {
            run();
        }
    }

    /** Announces, from within a pass, one call to {@link #signalLate}. */
    void expectLateSignal() {}

    /** Gives the terminal signal from outside the loop, where the loop would run. */
    void signalLate(Runnable signal) {
        signal.run();
    }

    void afterPass() {}

    /** Returns whether the loop was idle. If so, the caller must have it {@link #run}. */
    final boolean countCall() {
        return CALLS.getAndIncrement(this) == 0;
    }

    final void run() {
        int due = 1;
        do {
            runner = Thread.currentThread();
            owner.drainOnce();
            runner = null;
            afterPass();
            due = CALLS.addAndGet(this, -due);
        } while (due != 0);
    }

    final boolean isIdle() {
        return calls == 0;
    }

    final boolean isOnCurrentThread() {
        return runner == Thread.currentThread();
    }
}
