package io.github.hashfilter.channel.internal.blocking;

import io.github.hashfilter.channel.internal.waiting.ChannelCore;
import io.github.hashfilter.channel.internal.waiting.Status;
import io.github.hashfilter.channel.internal.waiting.WaitNode;
import io.github.hashfilter.channel.internal.waiting.Waiter;
import org.jspecify.annotations.Nullable;

/**
 * A channel's sends and receives that could not move an item at once: they spin, join a wait queue, and park. At a
 * rendezvous they join before they spin, since the other side can meet only those who have joined.
 */
public final class BlockingTransfer<T> {
    /** After a wait this long, the next is likely to be long too, and spinning first would only burn CPU. */
    private static final long LONG_WAIT_NANOS = 200_000;

    /** Behind so many, a turn is far off. And a virtual thread that yields before it parks keeps a larger stack. */
    private static final int LONG_LINE = 64;

    private final ChannelCore<T> core;
    /** A hint, so it needs no guard. */
    private boolean lastWaitWasLong;

    public BlockingTransfer(ChannelCore<T> core) {
        this.core = core;
    }

    public Status awaitRoom(T item, long timeout) throws InterruptedException {
        BlockingCall call = new BlockingCall(timeout, "send to", core);
        while (spinBeforeJoining(call)) {
            Status status = core.buffer.isFull() ? Status.WOULD_BLOCK : core.offer(item);
            if (status != Status.WOULD_BLOCK) {
                return status;
            }
        }
        WaitNode<T> node = new WaitNode<>(call.newWaiter(), WaitNode.Kind.SEND, item);
        while (!core.join(node)) {
            Status status = core.offer(item);
            if (status != Status.WOULD_BLOCK) {
                return status;
            }
        }
        await(call, node.waiter);
        if (core.leave(node)) {
            return Status.SUCCESS;
        }
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        return node.waiter.picked(node) ? Status.CLOSED : core.offer(item);
    }

    public @Nullable T awaitItem(long timeout) throws InterruptedException {
        BlockingCall call = new BlockingCall(timeout, "receive from", core);
        T item = null;
        while (item == null && !core.buffer.isDrained() && !call.hasTimedOut()) {
            T handed = spinBeforeJoining(call) ? null : awaitSender(call);
            item = handed != null ? handed : core.poll();
        }
        return item;
    }

    /** Returns the item if a sender handed it over. */
    private @Nullable T awaitSender(BlockingCall call) throws InterruptedException {
        WaitNode<T> node = new WaitNode<>(call.newWaiter(), WaitNode.Kind.RECEIVE, null);
        if (core.join(node)) {
            await(call, node.waiter);
            if (!node.waiter.picked(node)) {
                core.leave(node);
            }
        }
        T handed = node.received();
        if (handed == null && Thread.interrupted()) {
            if (node.waiter.picked(node)) {
                core.passOn();
            }
            throw new InterruptedException();
        }
        return handed;
    }

    private boolean spinBeforeJoining(BlockingCall call) {
        return !core.isRendezvous() && spin(call);
    }

    private boolean spin(BlockingCall call) {
        return !lastWaitWasLong && core.waiters() < LONG_LINE && call.spin(core.buffer.capacity);
    }

    private void await(BlockingCall call, Waiter waiter) {
        while (core.isRendezvous() && spin(call)) {
            if (!waiter.isOpen()) {
                return;
            }
        }
        long start = System.nanoTime();
        call.await(waiter);
        boolean wasLong = System.nanoTime() - start > LONG_WAIT_NANOS;
        if (wasLong != lastWaitWasLong) {
            lastWaitWasLong = wasLong;
        }
    }
}
