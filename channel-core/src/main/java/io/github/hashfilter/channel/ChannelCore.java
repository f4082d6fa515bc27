package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.Buffer.CLOSED;
import static io.github.hashfilter.channel.Buffer.FULL;
import static io.github.hashfilter.channel.Buffer.RECEIVERS_WAITING;
import static io.github.hashfilter.channel.Buffer.SENDERS_WAITING;
import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * A {@link Buffer} and the lines of those who wait on it. Nothing here blocks. The lock, this object's monitor, guards
 * the lines; it is taken only when someone waits, and no user code runs under it.
 *
 * <p>No wake-up is lost, because each side writes before it reads what the other writes:
 *
 * <ul>
 *   <li>A receiver joins its line, sets {@code RECEIVERS_WAITING}, then looks for an item. A sender's CAS on the same
 *       word either came first, and the item is seen, or reports the flag, and the sender wakes one receiver. One that
 *       is woken and takes nothing must {@link #passOn} the wake-up.
 *   <li>A sender joins its line, sets {@code takersMustLock}, then looks for room. A receiver takes an item, then reads
 *       that field. One of the two admits the sender. Meanwhile {@code SENDERS_WAITING} keeps newcomers from the room.
 *   <li>A close sets the same field before it looks whether the buffer is drained, so it or the last receiver says so.
 * </ul>
 *
 * <p>A lone subscriber with unbounded demand would join and leave the line for every item. Instead it can become the
 * <em>resident</em>, whom each send wakes with no lock: it sets that field and then looks, and a sender reads the field
 * after its CAS. When another receiver has to wait, the resident is put out and woken, and they take turns in the line.
 * A send that finds both the resident and the buffer idle skips the buffer: it is accepted and received in one moment.
 */
final class ChannelCore<T> {
    final Buffer<T> buffer;
    private final Line<T> senders = new Line<>();
    private final Line<T> receivers = new Line<>();
    private final Line<T> watchers = new Line<>();
    private volatile boolean takersMustLock;
    private volatile @Nullable Resident<T> resident;
    /** Written before the buffer is closed. */
    private volatile @Nullable Throwable cause;

    ChannelCore(int capacity) {
        buffer = new Buffer<>(capacity);
    }

    ChannelStatus offer(T item) {
        Resident<T> waiting = resident;
        if (waiting != null && Wakeups.handOver(waiting, item)) {
            return ChannelStatus.SUCCESS;
        }
        long met = buffer.offer(item, CLOSED | SENDERS_WAITING);
        if (met == 0) {
            Waiter only = resident;
            if (only != null) {
                Wakeups.wakeNested(only);
            }
            return ChannelStatus.SUCCESS;
        }
        if ((met & CLOSED) != 0) {
            return ChannelStatus.CLOSED;
        }
        if ((met & SENDERS_WAITING) != 0) {
            return offerBehindWaiters(item);
        }
        if ((met & FULL) != 0) {
            return ChannelStatus.WOULD_BLOCK;
        }
        wakeReceiver();
        return ChannelStatus.SUCCESS;
    }

    private ChannelStatus offerBehindWaiters(T item) {
        Wakeups wakeups = new Wakeups();
        ChannelStatus status;
        synchronized (this) {
            admitSenders(wakeups);
            long met = senders.isEmpty() ? buffer.offer(item, CLOSED) : FULL;
            status = (met & CLOSED) != 0
                    ? ChannelStatus.CLOSED
                    : (met & FULL) != 0 ? ChannelStatus.WOULD_BLOCK : ChannelStatus.SUCCESS;
            if (status == ChannelStatus.SUCCESS) {
                pickReceiver(wakeups);
                updateFlags();
            }
        }
        wakeups.run();
        return status;
    }

    @Nullable
    T poll() {
        T item = buffer.next(true);
        if (item != null && takersMustLock) {
            afterTake();
        }
        return item;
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
     * Puts a ticket in line, or returns false if there is nothing to wait for. A sender may be admitted, and woken,
     * before this returns.
     */
    boolean join(Ticket<T> ticket) {
        Wakeups wakeups = new Wakeups();
        synchronized (this) {
            if (ticket.kind == Ticket.Kind.END) {
                if (buffer.isDrained()) {
                    return false;
                }
                watchers.add(ticket);
                return true;
            }
            if (buffer.isClosed()) {
                return false;
            }
            lineOf(ticket).add(ticket);
            updateFlags();
            if (ticket.kind == Ticket.Kind.SEND) {
                admitSenders(wakeups);
            } else if (!buffer.isEmpty()) {
                leave(ticket);
                return false;
            } else {
                wakeups.add(resident);
                resident = null;
            }
        }
        wakeups.run();
        return true;
    }

    /** Makes this the resident, if nobody else waits to receive. It must look for items afterwards. */
    synchronized boolean tryReside(Resident<T> waiter) {
        if (resident == null && receivers.isEmpty()) {
            resident = waiter;
        }
        return resident == waiter;
    }

    boolean isResident(Waiter waiter) {
        return resident == waiter;
    }

    synchronized void vacate(Waiter waiter) {
        if (resident == waiter) {
            resident = null;
        }
    }

    private void pickReceiver(Wakeups wakeups) {
        wakeups.add(receivers.pickFirst());
        wakeups.add(resident);
    }

    /** Takes a ticket out of line if it is still there. Returns whether its item was sent. */
    synchronized boolean leave(Ticket<T> ticket) {
        lineOf(ticket).remove(ticket);
        updateFlags();
        return ticket.sent;
    }

    /** Hands on a wake-up that its receiver did not use. */
    void passOn() {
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

    void close(@Nullable Throwable closeCause) {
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
    @Nullable
    Throwable cause() {
        return cause;
    }

    /** While senders wait nobody else can send, so room that is seen here stays. */
    private void admitSenders(Wakeups wakeups) {
        while (!senders.isEmpty() && !buffer.isFull()) {
            Ticket<T> sender = senders.pickFirst();
            if (sender != null) {
                buffer.offer(requireNonNull(sender.item), 0);
                sender.sent = true;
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

    private Line<T> lineOf(Ticket<T> ticket) {
        return switch (ticket.kind) {
            case SEND -> senders;
            case RECEIVE -> receivers;
            case END -> watchers;
        };
    }

    @Override
    public String toString() {
        String bound = buffer.capacity == Integer.MAX_VALUE ? "unbounded" : "capacity " + buffer.capacity;
        return "channel@" + Integer.toHexString(System.identityHashCode(this)) + " (" + bound + ", " + buffer.size()
                + " queued" + (buffer.isClosed() ? ", closed)" : ")");
    }
}
