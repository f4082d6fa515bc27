package io.github.hashfilter.internal.claim;

import java.util.concurrent.RejectedExecutionException;
import reactor.core.scheduler.Schedulers;

/**
 * Knows whether this thread is in a call to a claimer. Such a call may wake another subscription that waited for the
 * key. If that one then asked its source for more, it could keep the caller's thread for as long as the source lasts.
 */
public final class ClaimCalls {
    private static final ThreadLocal<Boolean> INSIDE = ThreadLocal.withInitial(() -> false);

    private ClaimCalls() {}

    public static void make(Runnable call) {
        boolean outer = INSIDE.get();
        INSIDE.set(true);
        try {
            call.run();
        } finally {
            INSIDE.set(outer);
        }
    }

    /** Runs the task here, unless that would hold up a call on a claim and another thread can be had. */
    public static void runOutside(Runnable task) {
        if (!INSIDE.get() || !handOver(task)) {
            task.run();
        }
    }

    private static boolean handOver(Runnable task) {
        try {
            Schedulers.boundedElastic().schedule(task);
            return true;
        } catch (RejectedExecutionException noThread) {
            return false;
        }
    }
}
