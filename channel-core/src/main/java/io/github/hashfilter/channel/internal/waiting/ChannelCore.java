package io.github.hashfilter.channel.internal.waiting;

import static io.github.hashfilter.channel.internal.buffer.Buffer.CLOSED;
import static io.github.hashfilter.channel.internal.buffer.Buffer.FULL;
import static io.github.hashfilter.channel.internal.buffer.Buffer.RECEIVERS_WAITING;
import static io.github.hashfilter.channel.internal.buffer.Buffer.SENDERS_WAITING;
import static java.util.Objects.requireNonNull;

import io.github.hashfilter.channel.internal.buffer.Buffer;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Buffer} and the wait queues of those who wait on it. Nothing here blocks. The lock, this object's monitor,
 * guards the wait queues; it is taken only when someone waits, and no user code runs under it.
 *
 * <p>No wake-up is lost, because each side writes before it reads what the other writes:
 *
 * <ul>
 *   <li>A receiver joins its wait queue, sets {@code RECEIVERS_WAITING}, then looks for an item. A sender's CAS on the
 *       same word either came first, and the item is seen, or reports the flag, and the sender wakes one receiver. One
 *       that is woken and takes nothing must {@link #passOn} the wake-up.
 *   <li>A sender joins its wait queue, sets {@code takersMustLock}, then looks for room. A receiver takes an item, then
 *       reads that field. One of the two admits the sender. Meanwhile {@code SENDERS_WAITING} keeps newcomers from the
 *       room.
 *   <li>A close sets the same field before it looks whether the buffer is drained, so it or the last receiver says so.
 * </ul>
 *
 * <p>A lone subscriber with unbounded demand would join and leave the wait queue for every item. Instead it can become
 * the <em>direct receiver</em>, whom each send wakes with no lock: it sets that field and then looks, and a sender
 * reads the field after its CAS. When another receiver has to wait, the direct receiver is cleared and woken, and both
 * use the wait queue. A send that finds both the direct receiver and the buffer idle skips the buffer: it is accepted
 * and received in one moment.
 *
 * <p>A <em>rendezvous</em> uses its buffer only to be closed, and has no direct receiver. A send or receive
 * <em>meets</em> the first waiter of the other side: the one CAS that picks that waiter also moves the item. Nobody may
 * join while it could meet someone, and that is checked under the lock, so two who could meet never both wait. One that
 * is turned away tries again, and a select first gives up its own wait. So a meeting never has to settle two waiters at
 * once, and a select never meets itself.
 */
public final class ChannelCore<T> {
    public final Buffer<T> buffer;
    private final WaitQueue<T> senders = new WaitQueue<>();
    private final WaitQueue<T> receivers = new WaitQueue<>();
    private final WaitQueue<T> watchers = new WaitQueue<>();
    private volatile boolean takersMustLock;
    private volatile @Nullable DirectReceiver<T> direct;
    /** Written before the buffer is closed. */
    private volatile @Nullable Throwable cause;

    public ChannelCore(int capacity) {
        buffer = new Buffer<>(capacity);
    }

    public boolean isRendezvous() {
        return buffer.capacity == 0;
    }

    public Status offer(T item) {
        if (isRendezvous()) {
            return meet(receivers, item) != null ? Status.SUCCESS : refusal();
        }
        DirectReceiver<T> waiting = direct;
        if (waiting != null && Wakeups.handOver(waiting, item)) {
            return Status.SUCCESS;
        }
        long met = buffer.offer(item, CLOSED | SENDERS_WAITING);
        if (met == 0) {
            Waiter only = direct;
            if (only != null) {
                Wakeups.wakeNested(only);
            }
            return Status.SUCCESS;
        }
        if ((met & CLOSED) != 0) {
            return Status.CLOSED;
        }
        if ((met & SENDERS_WAITING) != 0) {
            return offerBehindWaiters(item);
        }
        if ((met & FULL) != 0) {
            return Status.WOULD_BLOCK;
        }
        wakeReceiver();
        return Status.SUCCESS;
    }

    private Status refusal() {
        return buffer.isClosed() ? Status.CLOSED : Status.WOULD_BLOCK;
    }

    /** Returns the item that moved, or null if nobody was waiting. */
    private @Nullable T meet(WaitQueue<T> others, @Nullable T handed) {
        if (others.size() == 0) {
            return null;
        }
        WaitNode<T> other;
        synchronized (this) {
            other = others.meetFirst(handed);
        }
        if (other == null) {
            return null;
        }
        Wakeups.wake(other.waiter);
        return other.item;
    }

    private Status offerBehindWaiters(T item) {
        Wakeups wakeups = new Wakeups();
        Status status;
        synchronized (this) {
            admitSenders(wakeups);
            long met = senders.isEmpty() ? buffer.offer(item, CLOSED) : FULL;
            status = (met & CLOSED) != 0 ? Status.CLOSED : (met & FULL) != 0 ? Status.WOULD_BLOCK : Status.SUCCESS;
            if (status == Status.SUCCESS) {
                pickReceiver(wakeups);
                updateFlags();
            }
        }
        wakeups.run();
        return status;
    }

    public @Nullable T poll() {
        if (isRendezvous()) {
            return meet(senders, null);
        }
        T item = buffer.next(true);
        if (item != null && takersMustLock) {
            afterTake();
        }
        return item;
    }

    /** The item that {@link #poll} would take. */
    public @Nullable T peek() {
        if (!isRendezvous()) {
            return buffer.next(false);
        }
        synchronized (this) {
            WaitNode<T> sender = senders.firstOpen(null);
            return sender == null ? null : sender.item;
        }
    }

    /** At most how many of the items that are on offer now {@link #poll} can take. */
    public int available() {
        if (!isRendezvous()) {
            return buffer.size();
        }
        synchronized (this) {
            return senders.size();
        }
    }

    /** A hint, read with no lock. */
    public int waiters() {
        return senders.size() + receivers.size();
    }

    private void afterTake() {
        Wakeups wakeups = new Wakeups();
        synchronized (this) {
            admitSenders(wakeups);
            if (buffer.isDrained()) {
                wakeups.addAll(watchers);
            }
        }
        wakeups.run();
    }

    /**
     * Puts a node in its wait queue, or returns false if there is nothing to wait for and its owner should try again. A
     * sender may be admitted, and woken, before this returns.
     */
    public boolean join(WaitNode<T> node) {
        if (node.kind == WaitNode.Kind.END) {
            return joinWatchers(node);
        }
        if (node.kind == WaitNode.Kind.SEND) {
            return isRendezvous() ? joinToMeet(node, senders, receivers) : joinSenders(node);
        }
        return isRendezvous() ? joinToMeet(node, receivers, senders) : joinReceivers(node);
    }

    private synchronized boolean joinToMeet(WaitNode<T> node, WaitQueue<T> own, WaitQueue<T> others) {
        if (buffer.isClosed() || others.firstOpen(node.waiter) != null) {
            return false;
        }
        own.add(node);
        return true;
    }

    private boolean joinReceivers(WaitNode<T> node) {
        Waiter displaced;
        synchronized (this) {
            if (buffer.isClosed()) {
                return false;
            }
            receivers.add(node);
            buffer.setFlag(RECEIVERS_WAITING, true);
            if (!buffer.isEmpty()) {
                leave(node);
                return false;
            }
            displaced = direct;
            if (displaced == null) {
                return true;
            }
            direct = null;
        }
        Wakeups.wake(displaced);
        return true;
    }

    private boolean joinSenders(WaitNode<T> node) {
        Wakeups wakeups = new Wakeups();
        synchronized (this) {
            if (buffer.isClosed()) {
                return false;
            }
            senders.add(node);
            updateFlags();
            admitSenders(wakeups);
        }
        wakeups.run();
        return true;
    }

    private synchronized boolean joinWatchers(WaitNode<T> node) {
        if (buffer.isDrained()) {
            return false;
        }
        watchers.add(node);
        return true;
    }

    /** Makes this the direct receiver, if nobody else waits to receive. It must look for items afterwards. */
    public synchronized boolean trySetDirect(DirectReceiver<T> waiter) {
        if (direct == null && receivers.isEmpty() && !isRendezvous()) {
            direct = waiter;
        }
        return direct == waiter;
    }

    public boolean isDirect(Waiter waiter) {
        return direct == waiter;
    }

    public synchronized void clearDirect(Waiter waiter) {
        if (direct == waiter) {
            direct = null;
        }
    }

    private void pickReceiver(Wakeups wakeups) {
        wakeups.add(receivers.pickFirst());
        wakeups.add(direct);
    }

    /** Takes a node out of its wait queue if it is still there. Returns whether it sent or received an item. */
    public boolean leave(WaitNode<T> node) {
        if (node.hasMet()) {
            return true;
        }
        synchronized (this) {
            queueOf(node).remove(node);
            updateFlags();
            return node.admitted;
        }
    }

    /** Hands on a wake-up that its receiver did not use. */
    public void passOn() {
        if (!buffer.isEmpty()) {
            wakeReceiver();
        }
    }

    private void wakeReceiver() {
        Wakeups wakeups = new Wakeups();
        synchronized (this) {
            pickReceiver(wakeups);
            updateFlags();
        }
        wakeups.run();
    }

    public void close(@Nullable Throwable closeCause) {
        Wakeups wakeups = new Wakeups();
        synchronized (this) {
            if (buffer.isClosed()) {
                return;
            }
            cause = closeCause;
            takersMustLock = true;
            buffer.setFlag(CLOSED, true);
            wakeups.addAll(senders);
            wakeups.addAll(receivers);
            wakeups.addAll(watchers);
            updateFlags();
        }
        wakeups.run();
    }

    /** Meaningful once the buffer is closed. */
    public @Nullable Throwable cause() {
        return cause;
    }

    /** While senders wait nobody else can send, so room that is seen here stays. */
    private void admitSenders(Wakeups wakeups) {
        while (!senders.isEmpty() && !buffer.isFull()) {
            WaitNode<T> sender = senders.pickFirst();
            if (sender != null) {
                buffer.offer(requireNonNull(sender.item), 0);
                sender.admitted = true;
                pickReceiver(wakeups);
                wakeups.add(sender);
            }
        }
        updateFlags();
    }

    private void updateFlags() {
        buffer.setFlag(RECEIVERS_WAITING, !receivers.isEmpty());
        buffer.setFlag(SENDERS_WAITING, !senders.isEmpty());
        boolean mustLock = !senders.isEmpty() || buffer.isClosed();
        if (mustLock != takersMustLock) {
            takersMustLock = mustLock;
        }
    }

    private WaitQueue<T> queueOf(WaitNode<T> node) {
        return switch (node.kind) {
            case SEND -> senders;
            case RECEIVE -> receivers;
            case END -> watchers;
        };
    }

    @Override
    public String toString() {
        String bound = switch (buffer.capacity) {
            case 0 -> "rendezvous";
            case Integer.MAX_VALUE -> "unbounded";
            default -> "capacity " + buffer.capacity;
        };
        return "channel@" + Integer.toHexString(System.identityHashCode(this)) + " (" + bound + ", " + buffer.size()
                + " queued" + (buffer.isClosed() ? ", closed)" : ")");
    }
}
