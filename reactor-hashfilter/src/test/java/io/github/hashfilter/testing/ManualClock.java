package io.github.hashfilter.testing;

import java.util.concurrent.TimeUnit;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;

/** A wall clock that a test sets, backwards too. */
public final class ManualClock implements Scheduler {
    public volatile long millis = 1_800_000_000_000L;
    public volatile Runnable onRead = () -> {};

    public void advance(long by) {
        long before = millis;
        millis = before + by;
    }

    @Override
    public long now(TimeUnit unit) {
        onRead.run();
        return unit.convert(millis, TimeUnit.MILLISECONDS);
    }

    @Override
    public Disposable schedule(Runnable task) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Worker createWorker() {
        throw new UnsupportedOperationException();
    }
}
