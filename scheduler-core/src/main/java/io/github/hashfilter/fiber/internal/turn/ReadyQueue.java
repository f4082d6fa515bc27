package io.github.hashfilter.fiber.internal.turn;

import org.jspecify.annotations.Nullable;

/** The tasks that wait for a turn, and which of them may have one. At first none may. The dispatcher guards it. */
interface ReadyQueue {
    /** A task's place in the queue, which it keeps, so that a yield allocates nothing. */
    final class Node {
        static final long OUT = -1;

        final Schedulable task;

        @Nullable
        Node previous;

        @Nullable
        Node next;

        long number = OUT;

        Node(Schedulable task) {
            this.task = task;
        }
    }

    boolean isEmpty();

    void add(Node node);

    /** Returns whether it was queued. */
    boolean remove(Node node);

    /** Allows one turn to each task that is queued now. */
    void allowTick();

    /** Allows as many turns as {@link #allowTick}, though not always to the same tasks. */
    void allowStride();

    void allowNone();

    void allowAll();

    boolean hasAllowed();

    /** Removes the task whose turn it is, if any may have one. */
    @Nullable
    Schedulable take();

    /** What {@link #take} would give, if that is settled. */
    @Nullable
    Schedulable peek();
}
