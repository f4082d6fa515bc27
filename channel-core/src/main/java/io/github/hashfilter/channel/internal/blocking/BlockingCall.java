package io.github.hashfilter.channel.internal.blocking;

import io.github.hashfilter.channel.internal.buffer.Spin;
import io.github.hashfilter.channel.internal.waiting.Waiter;
import io.github.hashfilter.channel.spi.Parker;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import reactor.core.scheduler.Schedulers;

/** The waiting part of one blocking call: its thread's parker and its deadline. */
public final class BlockingCall {
    public final Parker parker = Parker.current();
    private final long timeout;
    private final long start;
    private final String verb;
    private final Object subject;
    private int looks;
    /** Set before the look that precedes a park, and read after a pick. Until then there is nobody to unpark. */
    private volatile boolean mayBeParked;

    public BlockingCall(long timeout, String verb, Object subject) {
        this.timeout = timeout;
        this.start = timeout == Parker.FOREVER ? 0 : parker.nanoTime();
        this.verb = verb;
        this.subject = subject;
    }

    /** Made at the start of every blocking call, so that a misuse shows whether or not the call has to wait. */
    public static void checkAllowed(String call) throws InterruptedException {
        if (Schedulers.isInNonBlockingThread()) {
            throw new IllegalStateException(call + " is blocking, which is not supported in thread "
                    + Thread.currentThread().getName() + "; use the try or reactive form");
        }
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
    }

    public static long nanosOf(Duration timeout) {
        return Math.max(0, TimeUnit.NANOSECONDS.convert(Objects.requireNonNull(timeout, "timeout")));
    }

    /** For callers that cannot throw {@link InterruptedException}. Keeps the flag. */
    public static CancellationException cancelled(InterruptedException interrupt) {
        Thread.currentThread().interrupt();
        CancellationException cancelled = new CancellationException("Interrupted while waiting on a channel");
        cancelled.initCause(interrupt);
        return cancelled;
    }

    public boolean hasTimedOut() {
        return nanosLeft() <= 0;
    }

    /** Pauses briefly and returns true if it is worth another look before joining a wait queue. */
    boolean spin(int capacity) {
        return timeout > 0 && !parker.isCooperative() && Spin.beforeParking(looks++, capacity);
    }

    public Waiter newWaiter() {
        return new Waiter() {
            @Override
            protected void wake() {
                if (mayBeParked) {
                    parker.unpark();
                }
            }

            @Override
            protected boolean runsUserCode() {
                return false;
            }
        };
    }

    /** Parks until the waiter is picked, or gives it up on timeout or interrupt. Leaves the interrupt flag as it is. */
    public void await(Waiter waiter) {
        mayBeParked = true;
        while (waiter.isOpen()) {
            long nanos = nanosLeft();
            if (nanos <= 0 || Thread.currentThread().isInterrupted()) {
                waiter.tryGiveUp();
            } else {
                parker.park(this, nanos);
            }
        }
    }

    private long nanosLeft() {
        return timeout == Parker.FOREVER ? timeout : timeout - (parker.nanoTime() - start);
    }

    @Override
    public String toString() {
        return verb + " " + subject;
    }
}
