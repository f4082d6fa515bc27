package io.github.hashfilter.internal.subscriber;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * Tells which of a queue's rows still wait for others to join them, and ends their wait when its time runs out.
 *
 * <p>Rows numbered from {@code cutoff} on are waiting; the oldest has since {@code since}, or later. At most one task
 * is scheduled. It outlives the chunk that it was set for, and sets itself again for whichever is waiting then, so a
 * busy stream pays for one task in each period and an idle one for none.
 *
 * <p>The producer counts a row and then reads {@code armed}. The task clears {@code armed} and then reads the count.
 * Both writes are fenced, so one of them sees the other and no row waits without a timer.
 */
final class LingerTimer {
    final TimerEmission emission = new TimerEmission(/* waitsWhileBusy= */ false);

    private final RowQueue<?> held;
    private final long nanos;
    private final Runnable flush;
    private final Scheduler clock = Schedulers.parallel();
    private final AtomicLong cutoff = new AtomicLong();
    private final AtomicBoolean armed = new AtomicBoolean();
    private volatile long since;
    private volatile boolean mayBlock;
    private volatile Disposable task = Disposables.disposed();
    private volatile boolean disposed;

    LingerTimer(RowQueue<?> held, long nanos, Runnable flush) {
        this.held = held;
        this.nanos = nanos;
        this.flush = flush;
    }

    /** How many of the first {@code offered} rows are waiting. */
    long waiting(long offered) {
        return offered - cutoff.get();
    }

    /** Whether the oldest row in the queue waits no longer. */
    boolean isDue() {
        return held.released() < cutoff.get();
    }

    /** Ends the wait of the rows numbered below this. */
    void endWait(long end) {
        cutoff.accumulateAndGet(end, Math::max);
    }

    /** Starts the clock, for a row that is about to be the only one waiting. */
    void startChunk(boolean downstreamMayBlock) {
        mayBlock = downstreamMayBlock;
        since = clock.now(NANOSECONDS);
    }

    void arm() {
        if (!armed.get() && armed.compareAndSet(false, true)) {
            schedule(Math.max(0, nanosLeft()));
        }
    }

    void dispose() {
        disposed = true;
        task.dispose();
    }

    private long nanosLeft() {
        return nanos - (clock.now(NANOSECONDS) - since);
    }

    private void schedule(long delay) {
        // Published before it can run, so that it never replaces its own successor.
        Disposable.Swap next = Disposables.swap();
        task = next;
        if (disposed) {
            return;
        }
        try {
            next.replace(clock.schedule(this::onTime, delay, NANOSECONDS));
        } catch (RejectedExecutionException noTimer) {
            disarmAndFlush(held.offered());
        }
    }

    private void onTime() {
        // Disposing of a task that runs would interrupt it.
        task = Disposables.disposed();
        long offered = held.offered();
        long left = nanosLeft();
        if (waiting(offered) <= 0) {
            disarm();
        } else if (left > 0) {
            schedule(left);
        } else if (mayBlock) {
            flushWhereBlockingIsAllowed(offered);
        } else {
            disarmAndFlush(offered);
        }
    }

    private void flushWhereBlockingIsAllowed(long end) {
        try {
            Schedulers.boundedElastic().schedule(() -> disarmAndFlush(end));
        } catch (RejectedExecutionException noThread) {
            disarmAndFlush(end);
        }
    }

    private void disarmAndFlush(long end) {
        // The source may have filled the chunk meanwhile.
        boolean stillWaiting = waiting(end) > 0;
        if (stillWaiting) {
            endWait(held.offered());
        }
        disarm();
        if (stillWaiting) {
            emission.run(flush);
        }
    }

    private void disarm() {
        armed.set(false);
        if (waiting(held.offered()) > 0) {
            arm();
        }
    }
}
