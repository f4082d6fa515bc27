package io.github.hashfilter.channel.internal.reactive;

import io.github.hashfilter.channel.internal.waiting.ChannelCore;
import io.github.hashfilter.channel.internal.waiting.WaitNode;
import io.github.hashfilter.channel.internal.waiting.Waiter;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Calls back when a channel is closed, and again when it is drained, until stopped. It may call more often than that.
 */
final class CloseWatcher<T> {
    private final ChannelCore<T> core;
    private final Runnable callback;
    private final AtomicReference<@Nullable WaitNode<T>> current = new AtomicReference<>();
    private volatile boolean stopped;

    CloseWatcher(ChannelCore<T> core, Runnable callback) {
        this.core = core;
        this.callback = callback;
    }

    void start() {
        WaitNode<T> node = new WaitNode<>(Waiter.calling(this::start), WaitNode.Kind.END, null);
        current.set(node);
        core.join(node);
        if (stopped) {
            core.leave(node);
        } else if (core.buffer.isClosed()) {
            callback.run();
        }
    }

    void stop() {
        stopped = true;
        WaitNode<T> node = current.getAndSet(null);
        if (node != null) {
            core.leave(node);
        }
    }
}
