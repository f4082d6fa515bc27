package io.github.hashfilter.channel.internal.reactive;

import io.github.hashfilter.channel.internal.waiting.ChannelCore;
import io.github.hashfilter.channel.internal.waiting.Status;
import io.github.hashfilter.channel.internal.waiting.WaitNode;
import io.github.hashfilter.channel.internal.waiting.Waiter;
import java.util.function.Consumer;
import java.util.function.Function;
import reactor.core.publisher.MonoSink;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * A send that waits with no thread. Its item is either sent, or refused by a close, or withdrawn and discarded; the
 * waiter's one CAS decides which. A cancel that comes while it is still joining the wait queue is carried out by the
 * joiner.
 */
public final class AsyncSend<T> extends Waiter {
    private final ChannelCore<T> core;
    private final WaitNode<T> node;
    private final T item;
    private final Context context;
    private final Consumer<Status> onResult;
    private volatile boolean joined;
    private volatile boolean cancelled;

    AsyncSend(ChannelCore<T> core, T item, Context context, Consumer<Status> onResult) {
        this.core = core;
        this.item = item;
        this.context = context;
        this.onResult = onResult;
        this.node = new WaitNode<>(this, WaitNode.Kind.SEND, item);
    }

    public static <T, R> void start(ChannelCore<T> core, T item, MonoSink<R> sink, Function<Status, R> toResult) {
        Context context = Context.of(sink.contextView());
        AsyncSend<T> send = new AsyncSend<>(core, item, context, status -> sink.success(toResult.apply(status)));
        sink.onCancel(send::cancel);
        send.start();
    }

    void start() {
        if (cancelled) {
            Operators.onDiscard(item, context);
            return;
        }
        Status status;
        do {
            status = core.offer(item);
        } while (status == Status.WOULD_BLOCK && !core.join(node));
        if (status != Status.WOULD_BLOCK) {
            finish(status);
        } else {
            joined = true;
            if (cancelled) {
                cancel();
            }
        }
    }

    void cancel() {
        cancelled = true;
        if (joined && tryGiveUp()) {
            core.leave(node);
            Operators.onDiscard(item, context);
        }
    }

    @Override
    protected void wake() {
        finish(node.wasSent() ? Status.SUCCESS : Status.CLOSED);
    }

    private void finish(Status status) {
        if (!cancelled) {
            onResult.accept(status);
        } else if (status == Status.CLOSED) {
            // Nobody is left to be told that the item is still theirs.
            Operators.onDiscard(item, context);
        }
    }
}
