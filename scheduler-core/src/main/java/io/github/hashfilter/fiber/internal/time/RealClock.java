package io.github.hashfilter.fiber.internal.time;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import reactor.core.Disposable;

/** Real time. Its one thread exists only while there are timers, so there is nothing to shut down. */
public final class RealClock implements Clock {
    private final ScheduledThreadPoolExecutor timers;

    public RealClock(String name) {
        timers = new ScheduledThreadPoolExecutor(
                1,
                Thread.ofPlatform()
                        .name(name + "-timer")
                        .daemon()
                        .inheritInheritableThreadLocals(false)
                        .factory());
        timers.setRemoveOnCancelPolicy(true);
        timers.setKeepAliveTime(1, TimeUnit.SECONDS);
        timers.allowCoreThreadTimeOut(true);
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public long now(TimeUnit unit) {
        return unit == TimeUnit.NANOSECONDS
                ? System.nanoTime()
                : unit.convert(System.currentTimeMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public Disposable after(long nanos, Runnable action) {
        Future<?> timer = timers.schedule(action, nanos, TimeUnit.NANOSECONDS);
        return () -> timer.cancel(false);
    }
}
