package io.github.hashfilter.fiber.internal.step;

import io.github.hashfilter.channel.spi.Parker;
import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import io.github.hashfilter.fiber.internal.task.WorkCounter;
import io.github.hashfilter.fiber.internal.time.Clock;
import io.github.hashfilter.fiber.internal.time.VirtualClock;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import io.github.hashfilter.fiber.internal.waiting.Waits;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import reactor.core.Disposable;
import reactor.core.Disposables;

/**
 * Lets an executor's tasks have their turns a step at a time, and moves virtual time when none can run. The one thread
 * that has set {@code driven} drives. It listens for each change before it looks for work, so it misses none.
 */
public final class StepDriver {
    private final TaskExecutor executor;
    private final TurnDispatcher turns;
    private final WorkCounter work;
    private final Clock clock;
    private final AtomicBoolean driven = new AtomicBoolean();

    public StepDriver(TaskExecutor executor, TurnDispatcher turns) {
        this.executor = executor;
        this.turns = turns;
        this.work = executor.work;
        this.clock = executor.clock;
    }

    public boolean tick() throws InterruptedException {
        beginDriving("tick()");
        try {
            turns.tick();
            awaitStep(Parker.FOREVER);
            return !isOver();
        } finally {
            endDriving();
        }
    }

    /** Returns false on timeout. */
    public boolean runFor(long nanos) throws InterruptedException {
        beginDriving("run()");
        return drive(this::isOver, nanos);
    }

    /** Runs until a condition holds that only a task's turn can bring about. It is tested between steps. */
    public void runUntil(BooleanSupplier over) throws InterruptedException {
        beginDriving("run()");
        drive(over, Parker.FOREVER);
    }

    /** Whether no task will have a turn again, unless another thread wakes it. */
    public boolean isStuck() {
        return clock instanceof VirtualClock virtual && turns.isIdle() && !virtual.hasTimers();
    }

    /** Moves virtual time, for which a cancelled task's clean-up may wait. */
    public void driveShutdown() throws InterruptedException {
        Waits.checkMayBlock("close()");
        if (clock instanceof VirtualClock && driven.compareAndSet(false, true)) {
            drive(this::isOver, Parker.FOREVER);
        }
    }

    /** A shutdown also waits for the last run of a periodic task, so that must be driven too. */
    private boolean isOver() {
        return executor.isDisposed() ? work.isEmpty() : work.isDone();
    }

    private boolean drive(BooleanSupplier over, long nanos) throws InterruptedException {
        Parker parker = Parker.current();
        Disposable listening = Disposables.composite(
                turns.changed.listen(parker::unpark),
                work.changed.listen(parker::unpark),
                clock instanceof VirtualClock virtual ? virtual.changed.listen(parker::unpark) : () -> {});
        try {
            long start = System.nanoTime();
            while (!over.getAsBoolean()) {
                long left = nanos == Parker.FOREVER ? nanos : nanos - (System.nanoTime() - start);
                if (left <= 0) {
                    return false;
                }
                move(over, parker, left);
            }
            return true;
        } finally {
            listening.dispose();
            endDriving();
        }
    }

    private void move(BooleanSupplier over, Parker parker, long nanos) throws InterruptedException {
        if (turns.hasReady()) {
            turns.stride();
            awaitStep(nanos);
            // A cancelled task leaves its turn over. It must not begin a task while this thread fires timers.
            turns.halt();
        } else if (canJump()) {
            ((VirtualClock) clock).advanceToNextTimer();
        } else {
            Waits.parkUntil(() -> turns.hasReady() || canJump() || over.getAsBoolean(), parker, "run()", nanos);
        }
    }

    private boolean canJump() {
        return clock instanceof VirtualClock virtual && virtual.hasTimers() && turns.isIdle();
    }

    private void awaitStep(long nanos) throws InterruptedException {
        turns.changed.await(turns::isStepOver, "tick()", nanos);
    }

    private void beginDriving(String call) {
        Waits.checkMayBlock(call);
        executor.checkNotOwnFiber(call);
        if (!driven.compareAndSet(false, true)) {
            throw new IllegalStateException(call + " was called while another thread drives " + executor);
        }
    }

    private void endDriving() {
        turns.halt();
        driven.set(false);
    }

    public boolean isDriven() {
        return driven.get();
    }
}
