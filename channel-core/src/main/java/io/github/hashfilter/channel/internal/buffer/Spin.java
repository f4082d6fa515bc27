package io.github.hashfilter.channel.internal.buffer;

import reactor.core.scheduler.Schedulers;

/** Waits that are too short to park for. An event loop makes none, and just tries again. */
public final class Spin {
    private static final int ATTEMPTS_BEFORE_YIELD = 64;
    private static final boolean HAS_OTHER_CORES = Runtime.getRuntime().availableProcessors() > 1;
    private static final int PAUSING_LOOKS = 2;
    private static final int YIELDING_LOOKS = 6;
    private static final int MIN_PAUSES = 16;
    private static final int MAX_PAUSES = 256;

    private Spin() {}

    /**
     * Waits for another thread's next few instructions. If they are slow to come it has lost its core, so offer ours.
     */
    @SuppressWarnings("ThreadPriorityCheck")
    public static void forAnotherThread(int attempt) {
        if (Schedulers.isInNonBlockingThread()) {
            return;
        }
        if (attempt < ATTEMPTS_BEFORE_YIELD) {
            Thread.onSpinWait();
        } else {
            Thread.yield();
        }
    }

    /** Lets the winner of a CAS keep the cache line for a few more. */
    static void afterCollision(int attempt) {
        pause(MIN_PAUSES << Math.min(attempt + 1, 4));
    }

    /**
     * Waits a little before another look at a full or empty channel, or returns false when it is time to park. In all
     * it lasts about as long as parking would. It yields too, since with more threads than cores the other side may be
     * waiting for this core. At a rendezvous no batch can build up, so it only yields.
     */
    @SuppressWarnings("ThreadPriorityCheck")
    public static boolean beforeParking(int look, int capacity) {
        if (look >= PAUSING_LOOKS + YIELDING_LOOKS) {
            return false;
        }
        if (look < PAUSING_LOOKS && capacity > 0) {
            forBatch(capacity);
        } else {
            Thread.yield();
        }
        return true;
    }

    /** Lets the other side get well ahead, so that the two do not pass one cache line back and forth for each item. */
    public static void forBatch(int capacity) {
        pause(HAS_OTHER_CORES ? Math.min(MIN_PAUSES + capacity / 4, MAX_PAUSES) : 0);
    }

    private static void pause(int times) {
        if (Schedulers.isInNonBlockingThread()) {
            return;
        }
        for (int i = 0; i < times; i++) {
            Thread.onSpinWait();
        }
    }
}
