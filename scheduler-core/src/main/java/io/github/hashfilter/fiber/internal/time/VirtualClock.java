package io.github.hashfilter.fiber.internal.time;

import io.github.hashfilter.fiber.internal.waiting.Notifier;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.publisher.Operators;

/** Time that moves only when told to. Timers that fall due together fire in the order in which they were set. */
public final class VirtualClock implements Clock {
    private record Timer(long due, long number, Runnable action) {}

    /** Notifies when a timer is set. */
    public final Notifier changed = new Notifier();

    private final NavigableSet<Timer> timers =
            new TreeSet<>(Comparator.comparingLong(Timer::due).thenComparingLong(Timer::number));
    private long timersSet;
    private volatile long time;

    @Override
    public long nanoTime() {
        return time;
    }

    @Override
    public long now(TimeUnit unit) {
        return unit.convert(time, TimeUnit.NANOSECONDS);
    }

    @Override
    public Disposable after(long nanos, Runnable action) {
        Timer timer;
        synchronized (this) {
            timer = new Timer(Operators.addCap(time, nanos), timersSet++, action);
            // One that is due beyond the end of time never fires; a jump there would stop the clock for good.
            if (timer.due != Long.MAX_VALUE) {
                timers.add(timer);
            }
        }
        changed.notifyListeners();
        return () -> remove(timer);
    }

    private synchronized void remove(Timer timer) {
        timers.remove(timer);
    }

    public synchronized boolean hasTimers() {
        return !timers.isEmpty();
    }

    public void advanceBy(long nanos) {
        advanceTo(Operators.addCap(time, nanos));
    }

    public void advanceToNextTimer() {
        long next;
        synchronized (this) {
            next = timers.isEmpty() ? time : timers.first().due;
        }
        advanceTo(next);
    }

    private void advanceTo(long target) {
        for (Timer timer = stepToward(target); timer != null; timer = stepToward(target)) {
            timer.action.run();
        }
    }

    private synchronized @Nullable Timer stepToward(long target) {
        Timer timer = timers.isEmpty() || timers.first().due > target ? null : timers.pollFirst();
        time = Math.max(time, timer == null ? target : timer.due);
        return timer;
    }
}
