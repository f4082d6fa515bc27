package io.github.hashfilter.internal.subscriber;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * The real-time tick behind every {@link StallDetector}. Reactor's schedulers will not do: tests swap them for virtual
 * time.
 *
 * <p>Whoever raises {@code pending} from zero starts the ticking, which goes on until it is zero again.
 */
final class StallTimer {
    private static final long TICK_NANOS = 2_500_000;
    private static final Queue<Runnable> due = new ConcurrentLinkedQueue<>();
    private static final AtomicInteger pending = new AtomicInteger();
    private static final Executor threads = new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 1, TimeUnit.SECONDS, new SynchronousQueue<>(), StallTimer::newThread);

    private StallTimer() {}

    /** Runs a short task after the next tick. */
    static void nextTick(Runnable task) {
        due.add(task);
        if (pending.getAndIncrement() == 0) {
            threads.execute(StallTimer::tickWhilePending);
        }
    }

    static void runBlocking(Runnable task) {
        threads.execute(task);
    }

    private static void tickWhilePending() {
        int count;
        do {
            LockSupport.parkNanos(TICK_NANOS);
            count = pending.get();
            for (int i = 0; i < count; i++) {
                due.remove().run();
            }
        } while (pending.addAndGet(-count) != 0);
    }

    private static Thread newThread(Runnable task) {
        Thread thread = new Thread(null, task, "hashfilter-flush", 0, false);
        thread.setDaemon(true);
        return thread;
    }
}
