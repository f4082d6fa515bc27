package io.github.hashfilter.internal.subscriber;

import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Gets buffered rows out when their source blocks in mid-burst.
 *
 * <p>While armed, it looks at the queue every few milliseconds of real time. If the oldest row stays put for several
 * looks running, it drains the queue on a thread of its own, which may block. Counting looks rather than time means
 * that a garbage collection is not taken for a stall. An idle library holds no thread.
 *
 * <p>Arming costs a row one read, with no fence after the row's store. So a row could slip in unseen as the
 * stallDetector disarms; it therefore looks once more a tick later, by when that store is visible.
 */
public final class StallDetector {
    private static final int LOOKS_FOR_STALL = 3;

    private final ChunkSubscriber<?, ?> owner;
    private final RowQueue<?> held;
    private final TimerEmission emission = new TimerEmission(/* waitsWhileBusy= */ true);
    private final AtomicBoolean armed = new AtomicBoolean();
    private final AtomicBoolean rescuing = new AtomicBoolean();

    // The timer thread's own.
    private long oldestRow = -1;
    private int looks;

    StallDetector(ChunkSubscriber<?, ?> owner) {
        this.owner = owner;
        this.held = owner.held;
    }

    void arm() {
        if (!armed.get() && armed.compareAndSet(false, true)) {
            StallTimer.nextTick(this::look);
        }
    }

    private void look() {
        long oldest = held.released();
        if (oldest != oldestRow || !owner.waitsForSource()) {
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
        owner.onStall();
        try {
            emission.run(owner::drain);
        } finally {
            rescuing.set(false);
        }
        owner.requestMore();
    }

    /** Waits for a rescue in progress, so that a synchronous stream has ended when {@code subscribe} returns. */
    void awaitRescue() {
        emission.await();
    }
}
