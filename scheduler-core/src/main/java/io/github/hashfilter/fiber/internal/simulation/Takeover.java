package io.github.hashfilter.fiber.internal.simulation;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * Puts one scheduler behind all of Reactor's, until it is closed. They are global, so takeovers wait for each other.
 */
final class Takeover implements Schedulers.Factory, AutoCloseable {
    private static final ReentrantLock ONE_AT_A_TIME = new ReentrantLock(true);
    private static volatile @Nullable Scheduler current;

    private final Schedulers.Snapshot before;

    Takeover(Scheduler stepped) throws InterruptedException {
        ONE_AT_A_TIME.lockInterruptibly();
        setCurrent(stepped);
        before = Schedulers.setFactoryWithSnapshot(this);
    }

    private static void setCurrent(@Nullable Scheduler stepped) {
        current = stepped;
    }

    static boolean isBy(Object scheduler) {
        return current == scheduler;
    }

    @Override
    public Scheduler newBoundedElastic(int threadCap, int queuedTaskCap, ThreadFactory threads, int ttlSeconds) {
        return standIn(
                threadCap == 1,
                () -> Schedulers.Factory.super.newBoundedElastic(threadCap, queuedTaskCap, threads, ttlSeconds));
    }

    @Override
    public Scheduler newThreadPerTaskBoundedElastic(int threadCap, int queuedTaskCap, ThreadFactory threads) {
        return standIn(
                threadCap == 1,
                () -> Schedulers.Factory.super.newThreadPerTaskBoundedElastic(threadCap, queuedTaskCap, threads));
    }

    /** The shared one has a thread for each core, and a seed must mean the same on a machine with one core. */
    @Override
    public Scheduler newParallel(int parallelism, ThreadFactory threads) {
        boolean shared = threads instanceof Supplier<?> name && "parallel".equals(name.get());
        return standIn(parallelism == 1 && !shared, () -> Schedulers.Factory.super.newParallel(parallelism, threads));
    }

    @Override
    public Scheduler newSingle(ThreadFactory threads) {
        return standIn(true, () -> Schedulers.Factory.super.newSingle(threads));
    }

    private static Scheduler standIn(boolean oneThread, Supplier<Scheduler> newReal) {
        return new StandIn(() -> current, oneThread, newReal);
    }

    @Override
    public void close() {
        try {
            Schedulers.resetFrom(before);
        } finally {
            setCurrent(null);
            ONE_AT_A_TIME.unlock();
        }
    }
}
