package io.github.hashfilter.fiber;

import java.util.concurrent.locks.LockSupport;

/** The three modes, each moving by itself, so that one test fits them all. */
public enum Mode {
    PARALLEL,
    COOPERATIVE,
    STEPPED;

    public FiberScheduler start(FiberScheduler.Builder builder) {
        return switch (this) {
            case PARALLEL -> builder.parallel();
            case COOPERATIVE -> builder.cooperative();
            case STEPPED -> ticking(builder.stepped());
        };
    }

    private static FiberScheduler ticking(SteppedScheduler scheduler) {
        Thread.ofPlatform().daemon().start(() -> {
            try {
                while (scheduler.tick() || !scheduler.isDisposed()) {
                    if (scheduler.readyCount() == 0) {
                        LockSupport.parkNanos(50_000);
                    }
                }
            } catch (InterruptedException interrupt) {
                throw new IllegalStateException(interrupt);
            }
        });
        return scheduler;
    }
}
