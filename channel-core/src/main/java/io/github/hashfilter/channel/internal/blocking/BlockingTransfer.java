package io.github.hashfilter.channel.internal.blocking;

import io.github.hashfilter.channel.internal.waiting.ChannelCore;
import io.github.hashfilter.channel.internal.waiting.Status;
import io.github.hashfilter.channel.internal.waiting.WaitNode;
import io.github.hashfilter.channel.internal.waiting.Waiter;
import org.jspecify.annotations.Nullable;

/** A channel's sends and receives that could not move an item at once: they spin, join a wait queue, and park. */
public final class BlockingTransfer<T> {
    /** After a wait this long, the next is likely to be long too, and spinning first would only burn CPU. */
    private static final long LONG_WAIT_NANOS = 200_000;

    private final ChannelCore<T> core;
    /** A hint, so it needs no guard. */
    private boolean lastWaitWasLong;

    public BlockingTransfer(ChannelCore<T> core) {
        this.core = core;
    }

    public Status awaitRoom(T item, long timeout) throws InterruptedException {
        BlockingCall call = new BlockingCall(timeout, "send to", core);
        while (spin(call)) {
            Status status = core.buffer.isFull() ? Status.WOULD_BLOCK : core.offer(item);
            if (status != Status.WOULD_BLOCK) {
                return status;
            }
        }
        WaitNode<T> node = new WaitNode<>(call.newWaiter(), WaitNode.Kind.SEND, item);
        if (!core.join(node)) {
            return Status.CLOSED;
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
            if (!spin(call)) {
                awaitSignal(call);
            }
            item = core.poll();
        }
        return item;
    }

    private void awaitSignal(BlockingCall call) throws InterruptedException {
        WaitNode<T> node = new WaitNode<>(call.newWaiter(), WaitNode.Kind.RECEIVE, null);
        if (core.join(node)) {
            await(call, node.waiter);
            if (!node.waiter.picked(node)) {
                core.leave(node);
            }
        }
        if (Thread.interrupted()) {
            if (node.waiter.picked(node)) {
                core.passOn();
            }
            throw new InterruptedException();
        }
    }

    private boolean spin(BlockingCall call) {
        return !lastWaitWasLong && call.spin(core.buffer.capacity);
    }

    private void await(BlockingCall call, Waiter waiter) {
        long start = System.nanoTime();
        call.await(waiter);
        boolean wasLong = System.nanoTime() - start > LONG_WAIT_NANOS;
        if (wasLong != lastWaitWasLong) {
            lastWaitWasLong = wasLong;
        }
    }
}
