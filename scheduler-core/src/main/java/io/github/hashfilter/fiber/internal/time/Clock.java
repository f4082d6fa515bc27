package io.github.hashfilter.fiber.internal.time;

import java.util.concurrent.TimeUnit;
import reactor.core.Disposable;

/** A scheduler's time. A timer's action only makes a task ready: it never blocks and is never user code. */
public interface Clock {
    long nanoTime();

    /** As {@code Scheduler.now}. */
    long now(TimeUnit unit);

    /** Runs the action after a positive delay. Disposing the result removes the timer at once. */
    Disposable after(long nanos, Runnable action);
}
