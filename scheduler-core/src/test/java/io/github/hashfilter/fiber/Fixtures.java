package io.github.hashfilter.fiber;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;

public final class Fixtures {
    public static final Duration PATIENCE = Duration.ofSeconds(10);
    public static final Duration HOUR = Duration.ofHours(1);

    private Fixtures() {}

    public static Runnable unchecked(FiberTask task) {
        return () -> {
            try {
                task.run();
            } catch (Exception error) {
                throw Exceptions.propagate(error);
            }
        };
    }

    /** Blocks the thread until it is interrupted, and sets the flag again. */
    public static void blockUntilInterrupted() {
        try {
            new CountDownLatch(1).await();
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        }
    }

    public static void waitForever() throws InterruptedException {
        Fiber.await(Mono.never());
    }

    /** For a state that nothing announces. */
    public static void until(BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(PATIENCE);
            LockSupport.parkNanos(50_000);
        }
    }

    public static void untilCollected(List<? extends WeakReference<?>> references) {
        until(() -> {
            System.gc();
            return references.stream().allMatch(reference -> reference.refersTo(null));
        });
    }
}
