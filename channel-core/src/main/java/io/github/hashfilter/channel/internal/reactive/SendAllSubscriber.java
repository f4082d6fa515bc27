package io.github.hashfilter.channel.internal.reactive;

import io.github.hashfilter.channel.internal.waiting.ChannelCore;
import io.github.hashfilter.channel.internal.waiting.Status;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.MonoSink;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * Feeds a source into a channel, one item at a time. {@code unfinished} counts the source and a send that is waiting,
 * so the source's end is passed on only after its last item is in. Whoever sets {@code ended} gives the one result.
 */
public final class SendAllSubscriber<T> extends BaseSubscriber<T> {
    private final ChannelCore<T> core;
    private final MonoSink<Void> sink;
    private final Context context;
    private final CloseWatcher<T> watcher;
    private final AtomicInteger unfinished = new AtomicInteger(1);
    private final AtomicBoolean ended = new AtomicBoolean();
    private volatile @Nullable AsyncSend<T> waiting;
    private volatile @Nullable Throwable sourceError;

    private SendAllSubscriber(ChannelCore<T> core, MonoSink<Void> sink) {
        this.core = core;
        this.sink = sink;
        this.context = Context.of(sink.contextView());
        this.watcher = new CloseWatcher<>(core, this::onClosed);
    }

    public static <T> void start(ChannelCore<T> core, Flux<T> source, MonoSink<Void> sink) {
        SendAllSubscriber<T> feeder = new SendAllSubscriber<>(core, sink);
        sink.onCancel(feeder::abort);
        feeder.watcher.start();
        if (!feeder.ended.get()) {
            source.subscribe(feeder);
        }
    }

    @Override
    public Context currentContext() {
        return context;
    }

    @Override
    protected void hookOnSubscribe(Subscription subscription) {
        request(1);
    }

    @Override
    protected void hookOnNext(T item) {
        if (ended.get()) {
            Operators.onDiscard(item, context);
            return;
        }
        unfinished.incrementAndGet();
        Status status = core.offer(item);
        if (status != Status.WOULD_BLOCK) {
            onSent(item, status);
            return;
        }
        AsyncSend<T> send = new AsyncSend<>(core, item, context, result -> onSent(item, result));
        waiting = send;
        if (ended.get()) {
            send.cancel();
        }
        send.start();
    }

    private void onSent(T item, Status status) {
        if (status == Status.CLOSED) {
            Operators.onDiscard(item, context);
            onClosed();
        } else if (!finishPart()) {
            request(1);
        }
    }

    @Override
    protected void hookOnComplete() {
        finishPart();
    }

    @Override
    protected void hookOnError(Throwable error) {
        sourceError = error;
        finishPart();
    }

    private boolean finishPart() {
        boolean last = unfinished.decrementAndGet() == 0;
        if (last && abort()) {
            Throwable error = sourceError;
            if (error == null) {
                sink.success();
            } else {
                sink.error(error);
            }
        }
        return last;
    }

    private void onClosed() {
        if (abort()) {
            sink.error(new IllegalStateException("The channel was closed before the source ended", core.cause()));
        }
    }

    /** Lets go of the source and the channel. Returns whether this was the first call. */
    private boolean abort() {
        if (!ended.compareAndSet(false, true)) {
            return false;
        }
        watcher.stop();
        AsyncSend<T> send = waiting;
        if (send != null) {
            send.cancel();
        }
        cancel();
        return true;
    }
}
