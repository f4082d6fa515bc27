package io.github.hashfilter.fiber.internal.waiting;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.channel.spi.Parker;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import reactor.core.scheduler.Schedulers;

/** What every blocking call of the scheduler shares. */
public final class Waits {
    private Waits() {}

    public static long nanosOf(Duration time) {
        return Math.max(0, TimeUnit.NANOSECONDS.convert(requireNonNull(time, "time")));
    }

    /**
     * Parks until the condition holds, which whoever makes it so must follow with an unpark. Returns false on timeout.
     */
    public static boolean parkUntil(BooleanSupplier condition, Parker parker, Object blocker, long nanos)
            throws InterruptedException {
        checkMayBlock(blocker);
        long start = nanos == Parker.FOREVER ? 0 : parker.nanoTime();
        while (true) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            if (condition.getAsBoolean()) {
                return true;
            }
            long left = nanos == Parker.FOREVER ? nanos : nanos - (parker.nanoTime() - start);
            if (left <= 0) {
                return false;
            }
            parker.park(blocker, left);
        }
    }

    public static void checkMayBlock(Object call) {
        if (Schedulers.isInNonBlockingThread()) {
            throw new IllegalStateException(call + " is blocking, which is not supported in thread "
                    + Thread.currentThread().getName());
        }
    }
}
