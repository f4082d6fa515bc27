package io.github.hashfilter.samples.benchmarks.fiber;

import io.github.hashfilter.fiber.FiberScheduler;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** The contenders that are Reactor schedulers. */
public enum SchedulerKind {
    FIBERS,
    PARALLEL;

    Scheduler get() {
        return switch (this) {
            case FIBERS -> FiberScheduler.parallel();
            case PARALLEL -> Schedulers.parallel();
        };
    }
}
