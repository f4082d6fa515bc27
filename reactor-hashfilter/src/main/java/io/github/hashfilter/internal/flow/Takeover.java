package io.github.hashfilter.internal.flow;

import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Schedulers;

/**
 * A timer's turn at emitting a stream's rows. The source's thread waits for it to end, so that the stream stays on that
 * thread. Nothing else depends on the wait: a thread that skips it leaves its rows to the timer's drain loop.
 *
 * <p>The waiter polls, so there is no wake-up to lose.
 */
final class Takeover {
    private static final long PARK_NANOS = 20_000;
    private static final long PATIENCE_NANOS = 200_000_000;

    private final boolean waitsWhileBusy;
    private final AtomicReference<@Nullable Thread> emitter = new AtomicReference<>();

    /** With {@code waitsWhileBusy}, patience runs out only while the timer's thread is itself waiting. */
    Takeover(boolean waitsWhileBusy) {
        this.waitsWhileBusy = waitsWhileBusy;
    }

    void run(Runnable emission) {
        Thread thread = Thread.currentThread();
        emitter.set(thread);
        try {
            emission.run();
        } finally {
            emitter.compareAndSet(thread, null);
        }
    }

    /**
     * Waits for a turn in progress, unless this thread must not block. It gives up on that turn for good after a while,
     * since downstream may need a lock that this thread holds.
     */
    void await() {
        Thread other = emitter.get();
        if (other == null || other == Thread.currentThread() || Schedulers.isInNonBlockingThread()) {
            return;
        }
        boolean interrupted = false;
        long since = System.nanoTime();
        while (emitter.get() == other) {
            LockSupport.parkNanos(this, PARK_NANOS);
            interrupted |= Thread.interrupted();
            if (waitsWhileBusy && !isWaiting(other)) {
                since = System.nanoTime();
            } else if (System.nanoTime() - since > PATIENCE_NANOS) {
                emitter.compareAndSet(other, null);
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private static boolean isWaiting(Thread thread) {
        Thread.State state = thread.getState();
        return state == Thread.State.BLOCKED || state == Thread.State.WAITING;
    }
}
