package io.github.hashfilter.fiber.internal.simulation;

import io.github.hashfilter.fiber.internal.task.FiberParker;
import io.github.hashfilter.fiber.internal.task.Task;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Notices a task that keeps its turn. It counts its own looks, not the clock, so a stop in a debugger is no fault. */
final class Watchdog {
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(50);

    private Watchdog() {}

    /** Waits for the driver to end, and returns null; or returns why it never will. */
    static @Nullable String watch(Thread driver, TurnDispatcher turns, Limits limits) throws InterruptedException {
        long turn = -1;
        Duration held = Duration.ZERO;
        Duration blocked = Duration.ZERO;
        while (!driver.join(BETWEEN_LOOKS)) {
            long latest = turns.turnsGiven();
            boolean sameTurn = latest == turn;
            turn = latest;
            held = sameTurn ? held.plus(BETWEEN_LOOKS) : Duration.ZERO;
            blocked = sameTurn && holderIsBlocked(turns) ? blocked.plus(BETWEEN_LOOKS) : Duration.ZERO;
            if (blocked.compareTo(limits.blocked()) >= 0) {
                return "a task blocks in a call that keeps its turn, such as block() or a lock, so no other can run."
                        + " Use Fiber.await or a channel in its place";
            }
            if (held.compareTo(limits.busy()) >= 0) {
                return "a task has run for " + limits.busy().toSeconds() + " s without ending or waiting";
            }
        }
        return null;
    }

    private static boolean holderIsBlocked(TurnDispatcher turns) {
        FiberParker parker = turns.holder() instanceof Task task ? task.parker() : null;
        Thread.State state = parker == null ? null : parker.thread().getState();
        return state == Thread.State.WAITING || state == Thread.State.BLOCKED;
    }
}
