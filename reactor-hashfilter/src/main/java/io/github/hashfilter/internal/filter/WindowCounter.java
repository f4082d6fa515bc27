package io.github.hashfilter.internal.filter;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** One subscription's place in its current window. */
final class WindowCounter {
    private final long size;
    private final long nanos;
    private final @Nullable Scheduler clock;
    private long rowsLeft;
    private long startedAt;

    WindowCounter(WindowSize window) {
        this.size = window.rows();
        this.nanos = window.nanos();
        this.clock = nanos == WindowSize.UNLIMITED ? null : Schedulers.parallel();
    }

    void end() {
        rowsLeft = 0;
    }

    /** Counts a row, and returns whether it opens a window. */
    boolean advance() {
        long now = clock == null ? 0 : clock.now(TimeUnit.NANOSECONDS);
        boolean opens = rowsLeft == 0 || now - startedAt >= nanos;
        if (opens) {
            rowsLeft = size;
            startedAt = now;
        }
        rowsLeft--;
        return opens;
    }
}
