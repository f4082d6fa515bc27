package io.github.hashfilter.fiber.internal.turn;

import org.jspecify.annotations.Nullable;

/** What a {@link TurnDispatcher} knows of a task. With a dispatcher, its monitor guards each change of these fields. */
public abstract class Schedulable {
    /** Where an unfinished task stands. */
    public enum Phase {
        READY,
        RUNNING,
        WAITING
    }

    public volatile Phase phase = Phase.READY;
    /** Within {@code Fiber.blocking}. */
    public volatile boolean offTurn;

    boolean wokenEarly;
    private ReadyQueue.@Nullable Node node;

    /** Gives the task its turn. */
    public abstract void resume();

    /** Hints that the turn after this one will be the task's own. */
    public abstract void alert();

    /** Made at first need, since a parallel task has none. */
    final ReadyQueue.Node node() {
        if (node == null) {
            node = new ReadyQueue.Node(this);
        }
        return node;
    }
}
