package io.github.hashfilter.fiber;

import java.time.Duration;

/**
 * A cooperative scheduler that moves only inside {@link #tick} and {@link #run}, which one thread calls at a time. The
 * same program gives the same interleaving on every run, if its time is virtual and it does not use
 * {@link Fiber#blocking} or other threads. Once disposed it moves by itself, so that cancelled tasks can end. A
 * graceful shutdown cancels nothing, and still needs {@link #tick} or {@link #run}.
 */
public sealed interface SteppedScheduler extends FiberScheduler permits DefaultSteppedScheduler {
    /**
     * Gives one turn to each task that is ready now: in order, or in one drawn by {@link Builder#shuffle}.
     *
     * @return whether any task remains, periodic ones aside
     * @throws InterruptedException if the caller is interrupted
     * @throws IllegalStateException on one of this scheduler's own fibers or a Reactor non-blocking thread, or while
     *     another thread drives it
     */
    boolean tick() throws InterruptedException;

    /**
     * Moves virtual time on. The tasks whose timers fall due become ready, and run at the next tick.
     *
     * @param time not negative
     * @throws IllegalStateException unless built with {@link Builder#virtualTime}
     * @throws IllegalArgumentException if the time is negative
     */
    void advanceTimeBy(Duration time);
}
