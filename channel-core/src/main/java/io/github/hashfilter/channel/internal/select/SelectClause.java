package io.github.hashfilter.channel.internal.select;

import io.github.hashfilter.channel.internal.waiting.ChannelCore;
import io.github.hashfilter.channel.internal.waiting.Status;
import io.github.hashfilter.channel.internal.waiting.WaitNode;
import io.github.hashfilter.channel.internal.waiting.Waiter;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;

/** One thing that a select can do on one channel: send, receive, or see its end. */
public abstract sealed class SelectClause<T> {
    /** What a select runs once its clause has fired. */
    public interface Action {
        void run() throws Exception;
    }

    /** As {@link Action}, given the item that was received. */
    public interface Handler<T> {
        void accept(T item) throws Exception;
    }

    final ChannelCore<T> core;

    SelectClause(ChannelCore<T> core) {
        this.core = core;
    }

    /** Makes the clause's move if it can, and returns what is left to run; otherwise null. */
    abstract @Nullable Action tryMove();

    /** Whether it can never fire again. */
    abstract boolean isSpent();

    abstract WaitNode<T> nodeFor(Waiter waiter);

    /** Takes its node out of the wait queue. Returns what is left to run if the channel made the move meanwhile. */
    @Nullable
    Action leave(WaitNode<T> node) {
        core.leave(node);
        return null;
    }

    final boolean endedNormally() {
        return core.buffer.isDrained() && core.cause() == null;
    }

    final @Nullable Action raiseCause() {
        Throwable cause = core.buffer.isDrained() ? core.cause() : null;
        return cause == null
                ? null
                : () -> {
                    throw Exceptions.propagate(cause);
                };
    }

    public static final class Send<T> extends SelectClause<T> {
        private final T item;
        private final Action action;

        public Send(ChannelCore<T> core, T item, Action action) {
            super(core);
            this.item = item;
            this.action = action;
        }

        @Override
        @Nullable
        Action tryMove() {
            return core.offer(item) == Status.SUCCESS ? action : null;
        }

        @Override
        boolean isSpent() {
            return core.buffer.isClosed();
        }

        @Override
        WaitNode<T> nodeFor(Waiter waiter) {
            return new WaitNode<>(waiter, WaitNode.Kind.SEND, item);
        }

        @Override
        @Nullable
        Action leave(WaitNode<T> node) {
            return core.leave(node) ? action : null;
        }

        @Override
        public String toString() {
            return "send to " + core;
        }
    }

    public static final class Receive<T> extends SelectClause<T> {
        private final Handler<? super T> handler;

        public Receive(ChannelCore<T> core, Handler<? super T> handler) {
            super(core);
            this.handler = handler;
        }

        @Override
        @Nullable
        Action tryMove() {
            T item = core.poll();
            return item == null ? raiseCause() : () -> handler.accept(item);
        }

        @Override
        boolean isSpent() {
            return endedNormally();
        }

        @Override
        WaitNode<T> nodeFor(Waiter waiter) {
            return new WaitNode<>(waiter, WaitNode.Kind.RECEIVE, null);
        }

        @Override
        @Nullable
        Action leave(WaitNode<T> node) {
            T item = core.leave(node) ? node.received() : null;
            return item == null ? null : () -> handler.accept(item);
        }

        @Override
        public String toString() {
            return "receive from " + core;
        }
    }

    public static final class Close<T> extends SelectClause<T> {
        private final Action action;
        private final AtomicBoolean fired = new AtomicBoolean();

        public Close(ChannelCore<T> core, Action action) {
            super(core);
            this.action = action;
        }

        @Override
        @Nullable
        Action tryMove() {
            return endedNormally() && fired.compareAndSet(false, true) ? action : raiseCause();
        }

        @Override
        boolean isSpent() {
            return fired.get();
        }

        @Override
        WaitNode<T> nodeFor(Waiter waiter) {
            return new WaitNode<>(waiter, WaitNode.Kind.END, null);
        }

        @Override
        public String toString() {
            return "close of " + core;
        }
    }
}
