package io.github.hashfilter.channel.spi;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * How one thread waits and is woken. A fiber installs its own, so that it gives up its turn when it waits and is put
 * back in the ready queue by whoever wakes it. Time and chance come from here too, so that a run can be repeated.
 */
public class Parker {
    public static final long FOREVER = Long.MAX_VALUE;
    /** Not a thread-local, whose first use costs each virtual thread a table of its own. */
    private static final Map<Thread, Parker> INSTALLED = new ConcurrentHashMap<>();

    private final Thread thread = Thread.currentThread();

    /** A parker for the current thread. */
    protected Parker() {}

    public static Parker current() {
        Parker installed = INSTALLED.get(Thread.currentThread());
        return installed != null ? installed : new Parker();
    }

    public static boolean onCooperativeFiber() {
        Parker installed = INSTALLED.get(Thread.currentThread());
        return installed != null && installed.isCooperative();
    }

    /** Makes this the current thread's parker. It must be {@linkplain #uninstall uninstalled} as the thread ends. */
    protected final void install() {
        INSTALLED.put(thread, this);
    }

    public final void uninstall() {
        INSTALLED.remove(thread);
    }

    public final Thread thread() {
        return thread;
    }

    /**
     * Waits until unparked, interrupted or out of time, or for no reason. An unpark that came earlier counts.
     *
     * @param blocker what is waited for; its {@code toString} names it in a dump
     * @param nanos positive, or {@link #FOREVER}
     */
    public void park(Object blocker, long nanos) {
        if (nanos == FOREVER) {
            LockSupport.park(blocker);
        } else {
            LockSupport.parkNanos(blocker, nanos);
        }
    }

    /** May be called from any thread. Never blocks, and runs no user code. */
    public void unpark() {
        LockSupport.unpark(thread);
    }

    public long nanoTime() {
        return System.nanoTime();
    }

    public int nextInt(int bound) {
        return ThreadLocalRandom.current().nextInt(bound);
    }

    /** Whether others run only while this thread is parked, so that it must not spin or hand work to another thread. */
    public boolean isCooperative() {
        return false;
    }
}
