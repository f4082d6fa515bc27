package io.github.hashfilter.internal.set;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.internal.store.expiry.TimeSource;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** The clock of whatever {@code Schedulers.parallel()} is at the moment, which a test may swap for virtual time. */
public final class ParallelSchedulerTime implements TimeSource {
    @Override
    public long millis() {
        return Schedulers.parallel().now(TimeUnit.MILLISECONDS);
    }

    /** Reactor wraps a scheduler anew each time that it is installed. */
    @Override
    public Object identity() {
        Scheduler scheduler = Schedulers.parallel();
        return scheduler instanceof Supplier<?> wrapper ? requireNonNull(wrapper.get()) : scheduler;
    }
}
