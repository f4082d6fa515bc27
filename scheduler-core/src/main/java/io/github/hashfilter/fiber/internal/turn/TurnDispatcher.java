package io.github.hashfilter.fiber.internal.turn;

import io.github.hashfilter.fiber.internal.turn.Schedulable.Phase;
import io.github.hashfilter.fiber.internal.waiting.Notifier;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Who runs next, when only one may: a ready queue and the one turn. This object's monitor guards both, and every change
 * of a task's phase.
 *
 * <p>Every change ends in {@link #dispatch}, so the turn is never free while a task may have it. Whoever wakes a task
 * queues it, within that call; the woken thread has no say in its place, which makes the order repeatable.
 *
 * <p>The queue gives out only the turns that it was allowed. That is all that stepping is.
 */
public final class TurnDispatcher {
    /** Notifies, while stepping, when the turn falls free or a task is queued. */
    public final Notifier changed = new Notifier();

    private final ReadyQueue ready;
    private final @Nullable Random chance;
    private @Nullable Schedulable holder;
    private boolean stepping = true;
    private int blocking;
    private long turnsGiven;

    private TurnDispatcher(ReadyQueue ready, @Nullable Random chance) {
        this.ready = ready;
        this.chance = chance;
    }

    /** First in, first out. It steps until it is {@link #free}. */
    public static TurnDispatcher inOrder() {
        return new TurnDispatcher(new FifoQueue(), null);
    }

    /** As {@link #inOrder}, but who is next is drawn from the seed. */
    public static TurnDispatcher shuffled(long seed) {
        // Random's algorithm is specified, so every JDK agrees. But its first draws are alike for seeds that are close.
        Random chance = new Random(seed * 0x9E3779B97F4A7C15L);
        return new TurnDispatcher(new ShuffledQueue(chance), chance);
    }

    /** What a shuffle draws from, for the holder's own choices too. Null if there is no shuffle. */
    public @Nullable Random chance() {
        return chance;
    }

    /** Queues a task that has not begun. */
    public void add(Schedulable task) {
        synchronized (this) {
            enqueue(task);
        }
        dispatch();
    }

    /** Forgets a task that will never begin, and returns whether it was queued. */
    public boolean withdraw(Schedulable task) {
        boolean wasQueued;
        synchronized (this) {
            wasQueued = ready.remove(task.node());
        }
        dispatch();
        return wasQueued;
    }

    /** Takes the turn from its holder, which has ended. */
    public void release() {
        synchronized (this) {
            holder = null;
        }
        dispatch();
    }

    /** Sends the holder to the back of the queue. */
    public void requeue(Schedulable task) {
        Schedulable next;
        Schedulable following;
        synchronized (this) {
            enqueue(task);
            next = passTurn();
            following = ready.peek();
        }
        if (next != task) {
            announce(next);
        }
        if (following != null) {
            following.alert();
        }
    }

    /** Takes the turn from its holder until {@link #wake}, unless that has come already. */
    public void suspend(Schedulable task) {
        synchronized (this) {
            if (task.wokenEarly) {
                task.wokenEarly = false;
                return;
            }
            task.phase = Phase.WAITING;
            holder = null;
        }
        dispatch();
    }

    public void wake(Schedulable task) {
        synchronized (this) {
            if (task.phase != Phase.WAITING || task.offTurn) {
                // A task that is queued looks at its condition again anyway.
                task.wokenEarly = task.phase == Phase.RUNNING;
                return;
            }
            enqueue(task);
        }
        dispatch();
    }

    /** Lets the holder go on without the turn, until {@link #endBlocking}. */
    public void beginBlocking(Schedulable task) {
        synchronized (this) {
            blocking++;
            task.offTurn = true;
            task.phase = Phase.WAITING;
            holder = null;
        }
        dispatch();
    }

    public void endBlocking(Schedulable task) {
        synchronized (this) {
            blocking--;
            task.offTurn = false;
            enqueue(task);
        }
        dispatch();
    }

    /** Lets those now queued have a turn each. */
    public void tick() {
        allow(ready::allowTick);
    }

    /** Gives as many turns as {@link #tick}. A shuffle may give them to tasks that are queued meanwhile. */
    public void stride() {
        allow(ready::allowStride);
    }

    private void allow(Runnable turns) {
        synchronized (this) {
            if (stepping) {
                turns.run();
            }
        }
        dispatch();
    }

    /** Takes back the turns that were allowed and have not begun. */
    public synchronized void halt() {
        if (stepping) {
            ready.allowNone();
        }
    }

    /** Ends stepping for good. */
    public void free() {
        synchronized (this) {
            stepping = false;
            ready.allowAll();
        }
        dispatch();
    }

    public synchronized boolean isStepOver() {
        return holder == null && !ready.hasAllowed();
    }

    public synchronized @Nullable Schedulable holder() {
        return holder;
    }

    public synchronized long turnsGiven() {
        return turnsGiven;
    }

    public synchronized boolean hasReady() {
        return !ready.isEmpty();
    }

    /** Whether nothing will happen until a timer fires or another thread wakes a task. */
    public synchronized boolean isIdle() {
        return holder == null && ready.isEmpty() && blocking == 0;
    }

    private void enqueue(Schedulable task) {
        task.phase = Phase.READY;
        ready.add(task.node());
    }

    private void dispatch() {
        Schedulable next;
        synchronized (this) {
            if (holder != null) {
                return;
            }
            next = passTurn();
        }
        announce(next);
    }

    private @Nullable Schedulable passTurn() {
        Schedulable next = ready.take();
        holder = next;
        if (next != null) {
            turnsGiven++;
            next.phase = Phase.RUNNING;
        }
        return next;
    }

    private void announce(@Nullable Schedulable next) {
        if (next == null) {
            changed.notifyListeners();
        } else {
            next.resume();
        }
    }
}
