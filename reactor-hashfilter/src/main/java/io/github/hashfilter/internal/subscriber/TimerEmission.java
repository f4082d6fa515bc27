package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.channel.spi.Parker;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import reactor.core.scheduler.Schedulers;

/**
 * A timer's turn at emitting a stream's rows. The source's thread waits for it to end, so that the stream stays on that
 * thread. Nothing else depends on the wait: a thread that skips it leaves its rows to the timer's drain loop.
 *
 * <p>Turns may overlap, since the next timer can fire while one is still emitting. The waiter polls, so there is no
 * wake-up to lose.
 */
final class TimerEmission {
    private static final long PARK_NANOS = 20_000;
    private static final long PATIENCE_NANOS = 200_000_000;

    private final boolean waitsWhileBusy;
    private final Queue<Thread> emitters = new ConcurrentLinkedQueue<>();

    /** With {@code waitsWhileBusy}, patience runs out only while the timer's thread is itself waiting. */
    TimerEmission(boolean waitsWhileBusy) {
        this.waitsWhileBusy = waitsWhileBusy;
    }

    void run(Runnable emission) {
        Thread thread = Thread.currentThread();
        emitters.add(thread);
        try {
            emission.run();
        } finally {
            emitters.remove(thread);
        }
    }

    /**
     * Waits for the turns in progress, unless this thread must not block. It gives up on them for good after a while,
     * since downstream may need a lock that this thread holds.
     */
    void await() {
        if (emitters.isEmpty() || emitters.contains(Thread.currentThread()) || !mayWait()) {
            return;
        }
        boolean interrupted = false;
        long since = System.nanoTime();
        for (Thread other = emitters.peek(); other != null; other = emitters.peek()) {
            LockSupport.parkNanos(this, PARK_NANOS);
            interrupted |= Thread.interrupted();
            if (waitsWhileBusy && !isWaiting(other)) {
                since = System.nanoTime();
            } else if (System.nanoTime() - since > PATIENCE_NANOS) {
                emitters.clear();
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** A fiber that takes turns would keep the timer's fiber from the turn that it needs to finish. */
    private static boolean mayWait() {
        return !Schedulers.isInNonBlockingThread() && !Parker.onCooperativeFiber();
    }

    private static boolean isWaiting(Thread thread) {
        Thread.State state = thread.getState();
        return state == Thread.State.BLOCKED || state == Thread.State.WAITING;
    }
}
