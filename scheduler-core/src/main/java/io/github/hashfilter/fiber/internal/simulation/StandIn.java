package io.github.hashfilter.fiber.internal.simulation;

import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/**
 * What Reactor gets in place of one of its schedulers. A class that a scenario loads may keep it in a static field. So
 * it serves whichever run is in progress, afresh in each, and between runs it is the scheduler that was asked for.
 */
final class StandIn implements Scheduler {
    private final Supplier<@Nullable Scheduler> current;
    private final boolean oneThread;
    private final Supplier<Scheduler> newReal;
    private @Nullable SimulatedScheduler simulated;
    private @Nullable Scheduler real;

    StandIn(Supplier<@Nullable Scheduler> current, boolean oneThread, Supplier<Scheduler> newReal) {
        this.current = current;
        this.oneThread = oneThread;
        this.newReal = newReal;
    }

    private synchronized Scheduler target() {
        Scheduler stepped = current.get();
        if (stepped == null) {
            if (real == null) {
                real = newReal.get();
                real.init();
            }
            return real;
        }
        if (simulated == null || simulated.stepped != stepped) {
            simulated = new SimulatedScheduler(stepped, oneThread);
        }
        return simulated;
    }

    @Override
    public Disposable schedule(Runnable task) {
        return target().schedule(task);
    }

    @Override
    public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
        return target().schedule(task, delay, unit);
    }

    @Override
    public Disposable schedulePeriodically(Runnable task, long initialDelay, long period, TimeUnit unit) {
        return target().schedulePeriodically(task, initialDelay, period, unit);
    }

    @Override
    public Worker createWorker() {
        return target().createWorker();
    }

    @Override
    public long now(TimeUnit unit) {
        return target().now(unit);
    }

    @Override
    public void dispose() {
        target().dispose();
    }

    @Override
    public Mono<Void> disposeGracefully() {
        return Mono.defer(() -> target().disposeGracefully());
    }

    @Override
    public boolean isDisposed() {
        return target().isDisposed();
    }
}
