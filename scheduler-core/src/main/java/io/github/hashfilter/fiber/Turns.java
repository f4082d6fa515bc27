package io.github.hashfilter.fiber;

import org.jspecify.annotations.Nullable;

/**
 * Who runs next, when only one may: a ready queue and the one turn. This object's monitor guards both, and every change
 * of a task's phase.
 *
 * <p>Every change ends in {@link #dispatch}, so the turn is never free while a task may have it. Whoever wakes a task
 * queues it, within that call; the woken thread has no say in its place, which makes the order repeatable.
 *
 * <p>Each entry in the queue has a number, and only those below {@code limit} may run. That is all that stepping is.
 */
final class Turns {
    /** Rings, while stepping, when the turn falls free or a task is queued. */
    final Bell changed = new Bell();

    private final ReadyQueue ready = new ReadyQueue();
    private @Nullable Task holder;
    private long limit;
    private int blocking;

    Turns(boolean free) {
        limit = free ? Long.MAX_VALUE : 0;
    }

    /** Queues a task that has not begun. */
    void add(Task task) {
        synchronized (this) {
            enqueue(task);
        }
        dispatch();
    }

    /** Forgets a task that will never begin, and returns whether it was queued. */
    boolean withdraw(Task task) {
        boolean wasQueued;
        synchronized (this) {
            wasQueued = ready.remove(task.place());
        }
        dispatch();
        return wasQueued;
    }

    /** Takes the turn from its holder, which has ended. */
    void release() {
        synchronized (this) {
            holder = null;
        }
        dispatch();
    }

    /** Sends the holder to the back of the queue, and returns whether the turn after this one will be its own. */
    boolean requeue(Task task) {
        Task next;
        boolean follows;
        synchronized (this) {
            enqueue(task);
            next = passTurn();
            follows = ready.firstBelow(limit) == task;
        }
        if (next != task) {
            announce(next);
        }
        return follows;
    }

    /** Takes the turn from its holder until {@link #wake}, unless that has come already. */
    void suspend(Task task) {
        synchronized (this) {
            if (task.wokenEarly) {
                task.wokenEarly = false;
                return;
            }
            task.phase = TaskState.WAITING;
            holder = null;
        }
        dispatch();
    }

    void wake(Task task) {
        synchronized (this) {
            if (task.phase != TaskState.WAITING || task.offTurn) {
                // A task that is queued looks at its condition again anyway.
                task.wokenEarly = task.phase == TaskState.RUNNING;
                return;
            }
            enqueue(task);
        }
        dispatch();
    }

    /** Lets the holder go on without the turn, until {@link #endBlocking}. */
    void beginBlocking(Task task) {
        synchronized (this) {
            blocking++;
            task.offTurn = true;
            task.phase = TaskState.WAITING;
            holder = null;
        }
        dispatch();
    }

    void endBlocking(Task task) {
        synchronized (this) {
            blocking--;
            task.offTurn = false;
            enqueue(task);
        }
        dispatch();
    }

    /** Lets those now queued have a turn each. */
    void step() {
        synchronized (this) {
            limit = Math.max(limit, ready.added());
        }
        dispatch();
    }

    /** Takes back the turns that {@link #step} allowed and that have not begun. */
    synchronized void halt() {
        if (limit != Long.MAX_VALUE) {
            limit = 0;
        }
    }

    /** Ends stepping for good. */
    void free() {
        synchronized (this) {
            limit = Long.MAX_VALUE;
        }
        dispatch();
    }

    synchronized boolean isStepOver() {
        return holder == null && !firstMayRun();
    }

    synchronized boolean hasReady() {
        return !ready.isEmpty();
    }

    /** Whether nothing will happen until a timer fires or another thread wakes a task. */
    synchronized boolean isIdle() {
        return holder == null && ready.isEmpty() && blocking == 0;
    }

    private void enqueue(Task task) {
        task.phase = TaskState.READY;
        ready.add(task.place());
    }

    private boolean firstMayRun() {
        return ready.firstBelow(limit) != null;
    }

    private void dispatch() {
        Task next;
        synchronized (this) {
            if (holder != null) {
                return;
            }
            next = passTurn();
        }
        announce(next);
    }

    private @Nullable Task passTurn() {
        Task next = ready.firstBelow(limit);
        holder = next;
        if (next != null) {
            ready.remove(next.place());
            next.phase = TaskState.RUNNING;
        }
        return next;
    }

    private void announce(@Nullable Task next) {
        if (next == null) {
            changed.ring();
        } else {
            next.resume();
        }
    }
}
