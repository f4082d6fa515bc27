package io.github.hashfilter.internal.claim;

import java.util.concurrent.RejectedExecutionException;
import reactor.core.scheduler.Schedulers;

/**
 * Knows whether this thread is in a call to a claimer. Such a call may wake another subscription that waited for the
 * key. If that one then asked its source for more, it could keep the caller's thread for as long as the source lasts.
 */
public final class ClaimCalls {
    private static final int MAX_DEPTH = 16;
    private static final ThreadLocal<Integer> DEPTH = ThreadLocal.withInitial(() -> 0);

    private ClaimCalls() {}

    public static void make(Runnable call) {
        int outer = DEPTH.get();
        DEPTH.set(outer + 1);
        try {
            call.run();
        } finally {
            DEPTH.set(outer);
        }
    }

    /** As {@link #make}, but on another thread once calls nest deeply, as when each woken batch wakes the next. */
    static void makeOnShallowStack(Runnable call) {
        if (DEPTH.get() < MAX_DEPTH || !handOver(() -> make(call))) {
            make(call);
        }
    }

    /** Runs the task here, unless that would hold up a call on a claim and another thread can be had. */
    public static void runOutside(Runnable task) {
        if (DEPTH.get() == 0 || !handOver(task)) {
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
