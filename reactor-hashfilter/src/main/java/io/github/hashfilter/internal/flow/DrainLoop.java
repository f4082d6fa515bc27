package io.github.hashfilter.internal.flow;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Runs a subscriber's passes over its rows, on whichever thread calls. A counter guards it, so that one thread runs it
 * at a time and goes round again for every call made meanwhile; hence no signal is missed, and none waits for a lock.
 */
class DrainLoop {
    private final Runnable pass;
    private final AtomicInteger calls = new AtomicInteger();
    /** Set during a pass. Not volatile: a thread only asks whether it sees itself here. */
    private @Nullable Thread runner;

    DrainLoop(Runnable pass) {
        this.pass = pass;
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
        return calls.getAndIncrement() == 0;
    }

    final void run() {
        int due = 1;
        do {
            runner = Thread.currentThread();
            pass.run();
            runner = null;
            afterPass();
            due = calls.addAndGet(-due);
        } while (due != 0);
    }

    final boolean isIdle() {
        return calls.get() == 0;
    }

    final boolean isOnCurrentThread() {
        return runner == Thread.currentThread();
    }
}
