package io.github.hashfilter.fiber.internal.task;

import io.github.hashfilter.channel.spi.Parker;
import io.github.hashfilter.fiber.internal.turn.Schedulable.Phase;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;

/**
 * How a task's thread waits. With a {@link TurnDispatcher} it hands the turn on, and parks until its phase is
 * {@code RUNNING} again. Without one, or within {@code Fiber.blocking}, it parks as any thread does.
 */
public final class FiberParker extends Parker {
    private static final int SPIN_PAUSES = 128;
    private static final int MAX_SKIPS = 1023;

    public final Task task;
    private final @Nullable TurnDispatcher turns;
    private @Nullable SplittableRandom random;
    /** What the task waits on, for dumps. */
    volatile @Nullable Object blocker;

    // Hints, so they need no guard.
    private boolean alerted;
    private short alertsToSkip;
    private short skipsAfterFailure;

    private FiberParker(Task task) {
        this.task = task;
        this.turns = task.executor.turns;
    }

    static FiberParker installFor(Task task) {
        FiberParker parker = new FiberParker(task);
        parker.install();
        return parker;
    }

    public static @Nullable FiberParker ofCurrentThread() {
        return Parker.current() instanceof FiberParker parker ? parker : null;
    }

    @Override
    public boolean isCooperative() {
        return turns != null && !task.offTurn;
    }

    @Override
    public void park(Object reason, long nanos) {
        if (task.offTurn) {
            super.park(reason, nanos);
            return;
        }
        blocker = reason;
        if (turns == null) {
            task.phase = Phase.WAITING;
            super.park(reason, nanos);
            task.phase = Phase.RUNNING;
        } else {
            Disposable timer = nanos == FOREVER ? null : task.executor.clock.after(nanos, this::unpark);
            turns.suspend(task);
            awaitTurn(turns);
            if (timer != null) {
                timer.dispose();
            }
        }
        blocker = null;
    }

    @Override
    public void unpark() {
        if (turns != null) {
            turns.wake(task);
        }
        if (!isCooperative()) {
            super.unpark();
        }
    }

    @SuppressWarnings("ThreadPriorityCheck")
    public void yieldTurn() {
        if (turns != null && !task.offTurn) {
            turns.requeue(task);
            awaitTurn(turns);
        } else {
            Thread.yield();
        }
    }

    /**
     * Wakes the task that is next, to spin for its turn about as long as waking it would take. A short turn ends
     * sooner. Each time that fails, as it does when turns are long or no core is free, twice as many alerts are
     * skipped.
     */
    void alert() {
        if (alertsToSkip > 0) {
            alertsToSkip--;
            return;
        }
        alerted = true;
        if (thread() != Thread.currentThread()) {
            LockSupport.unpark(thread());
        }
    }

    private void spinForTurn() {
        for (int i = 0; i < SPIN_PAUSES; i++) {
            if (task.phase == Phase.RUNNING) {
                skipsAfterFailure >>= 1;
                return;
            }
            Thread.onSpinWait();
        }
        alertsToSkip = skipsAfterFailure;
        skipsAfterFailure = (short) Math.min(2 * skipsAfterFailure + 1, MAX_SKIPS);
    }

    public <T extends @Nullable Object> T blocking(Callable<T> io) throws Exception {
        if (task.offTurn) {
            return io.call();
        }
        blocker = "Fiber.blocking";
        if (turns == null) {
            task.offTurn = true;
            task.phase = Phase.WAITING;
        } else {
            turns.beginBlocking(task);
        }
        try {
            return io.call();
        } finally {
            blocker = null;
            if (turns == null) {
                task.offTurn = false;
                task.phase = Phase.RUNNING;
            } else {
                turns.endBlocking(task);
                awaitTurn(turns);
            }
        }
    }

    /** An interrupt ends a wait, but not the need for a turn: the flag is put aside until then. */
    private void awaitTurn(TurnDispatcher queue) {
        boolean interrupted = false;
        while (task.phase != Phase.RUNNING) {
            if (Thread.interrupted()) {
                interrupted = true;
                queue.wake(task);
            } else if (alerted) {
                alerted = false;
                spinForTurn();
            } else {
                LockSupport.park(this);
            }
        }
        alerted = false;
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Real within {@code Fiber.blocking}, during which virtual time stands still. */
    @Override
    public long nanoTime() {
        return task.offTurn ? System.nanoTime() : task.executor.clock.nanoTime();
    }

    @Override
    public int nextInt(int bound) {
        if (turns == null) {
            return super.nextInt(bound);
        }
        Random shuffle = turns.chance();
        if (shuffle != null) {
            return shuffle.nextInt(bound);
        }
        if (random == null) {
            random = new SplittableRandom(task.id());
        }
        return random.nextInt(bound);
    }
}
