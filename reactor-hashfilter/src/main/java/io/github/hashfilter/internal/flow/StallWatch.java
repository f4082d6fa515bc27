package io.github.hashfilter.internal.flow;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Schedulers;

/**
 * Gets buffered rows out when their source blocks in mid-burst.
 *
 * <p>While armed, it looks at the queue every few milliseconds of real time. If the oldest row stays put for several
 * looks running, it drains the queue on a thread of its own, which may block. Counting looks rather than time means
 * that a garbage collection is not taken for a stall. An idle library holds no thread.
 *
 * <p>Arming costs a row one read, with no fence after the row's store. So a row could slip in unseen as the watch
 * disarms; it therefore looks once more a tick later, by when that store is visible.
 */
final class StallWatch {
    private static final int LOOKS_FOR_STALL = 3;
    private static final long PARK_NANOS = 100_000;
    private static final int PARKS_FOR_DEADLOCK = 2_000;

    private final RowQueue<?> held;
    private final BooleanSupplier waitsForSource;
    private final Runnable drain;
    private final Runnable resume;
    private final AtomicBoolean armed = new AtomicBoolean();
    private final AtomicBoolean rescuing = new AtomicBoolean();
    private volatile @Nullable Thread rescuer;

    // The timer thread's own.
    private long oldestRow = -1;
    private int looks;

    StallWatch(RowQueue<?> held, BooleanSupplier waitsForSource, Runnable drain, Runnable resume) {
        this.held = held;
        this.waitsForSource = waitsForSource;
        this.drain = drain;
        this.resume = resume;
    }

    void arm() {
        if (!armed.get() && armed.compareAndSet(false, true)) {
            StallTimer.nextTick(this::look);
        }
    }

    private void look() {
        long oldest = held.released();
        if (oldest != oldestRow || !waitsForSource.getAsBoolean()) {
            oldestRow = oldest;
            looks = 0;
        }
        if (!held.isEmpty()) {
            if (++looks >= LOOKS_FOR_STALL && rescuing.compareAndSet(false, true)) {
                looks = 0;
                StallTimer.runBlocking(() -> rescue(oldest));
            }
            StallTimer.nextTick(this::look);
        } else {
            armed.set(false);
            StallTimer.nextTick(() -> {
                if (!held.isEmpty()) {
                    arm();
                }
            });
        }
    }

    private void rescue(long stalledRow) {
        if (held.released() != stalledRow) {
            // The stream moved on while this thread was starting.
            rescuing.set(false);
            return;
        }
        rescuer = Thread.currentThread();
        try {
            drain.run();
        } finally {
            rescuer = null;
            rescuing.set(false);
        }
        resume.run();
    }

    /**
     * Waits for a rescue in progress, so that a synchronous stream stays on its thread and has ended when
     * {@code subscribe} returns. It does not wait on a thread that must not block, nor for long on a rescuer that is
     * itself waiting, perhaps for a lock that this thread holds; the rescuer then carries the stream on.
     */
    void awaitRescue() {
        Thread other = rescuer;
        if (other == null || other == Thread.currentThread() || Schedulers.isInNonBlockingThread()) {
            return;
        }
        boolean interrupted = false;
        for (int stuck = 0; rescuer == other && stuck < PARKS_FOR_DEADLOCK; ) {
            LockSupport.parkNanos(this, PARK_NANOS);
            interrupted |= Thread.interrupted();
            Thread.State state = other.getState();
            stuck = state == Thread.State.BLOCKED || state == Thread.State.WAITING ? stuck + 1 : 0;
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
