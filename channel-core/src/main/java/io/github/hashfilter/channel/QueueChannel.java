package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;
import static io.github.hashfilter.channel.ChannelStatus.WOULD_BLOCK;
import static java.util.Objects.requireNonNull;

import io.github.hashfilter.channel.internal.blocking.BlockingCall;
import io.github.hashfilter.channel.internal.blocking.BlockingTransfer;
import io.github.hashfilter.channel.internal.reactive.AsyncSend;
import io.github.hashfilter.channel.internal.reactive.ReceiveFlux;
import io.github.hashfilter.channel.internal.reactive.SendAllSubscriber;
import io.github.hashfilter.channel.internal.select.SelectClause;
import io.github.hashfilter.channel.internal.waiting.ChannelCore;
import io.github.hashfilter.channel.internal.waiting.Status;
import io.github.hashfilter.channel.spi.Parker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Checks the arguments of a {@link Channel}'s calls, and passes them on to the internal packages. */
final class QueueChannel<T> implements Channel<T> {
    private final ChannelCore<T> core;
    private final BlockingTransfer<T> blocking;

    QueueChannel(int capacity) {
        core = new ChannelCore<>(capacity);
        blocking = new BlockingTransfer<>(core);
    }

    static ChannelStatus statusOf(Status status) {
        return status == Status.SUCCESS ? SUCCESS : status == Status.CLOSED ? CLOSED : WOULD_BLOCK;
    }

    private static <T> T checked(T item) {
        return requireNonNull(item, "A channel does not take null items");
    }

    @Override
    public ChannelStatus send(T item) throws InterruptedException {
        return send(item, Parker.FOREVER);
    }

    @Override
    public ChannelStatus send(T item, Duration timeout) throws InterruptedException {
        return send(item, BlockingCall.nanosOf(timeout));
    }

    private ChannelStatus send(T item, long timeout) throws InterruptedException {
        BlockingCall.checkAllowed("send()");
        ChannelStatus status = trySend(item);
        return status != WOULD_BLOCK || timeout == 0 ? status : statusOf(blocking.awaitRoom(item, timeout));
    }

    @Override
    public ChannelStatus trySend(T item) {
        return statusOf(core.offer(checked(item)));
    }

    @Override
    public Mono<ChannelStatus> sendAsync(T item) {
        checked(item);
        return Mono.create(sink -> AsyncSend.start(core, item, sink, QueueChannel::statusOf));
    }

    @Override
    public Mono<Void> sendAll(Publisher<? extends T> source) {
        Flux<T> items = Flux.from(requireNonNull(source, "source"));
        return Mono.create(sink -> SendAllSubscriber.start(core, items, sink));
    }

    @Override
    public void close() {
        core.close(null);
    }

    @Override
    public void close(Throwable cause) {
        core.close(requireNonNull(cause, "cause"));
    }

    @Override
    public Received<T> receive() throws InterruptedException {
        return receive(Parker.FOREVER);
    }

    @Override
    public Received<T> receive(Duration timeout) throws InterruptedException {
        return receive(BlockingCall.nanosOf(timeout));
    }

    private Received<T> receive(long timeout) throws InterruptedException {
        BlockingCall.checkAllowed("receive()");
        T item = core.poll();
        return received(item != null || timeout == 0 ? item : blocking.awaitItem(timeout));
    }

    @Override
    public Received<T> tryReceive() {
        return received(core.poll());
    }

    @Override
    public Received<T> tryPeek() {
        return received(core.peek());
    }

    private Received<T> received(@Nullable T item) {
        ChannelStatus status = item != null ? SUCCESS : core.buffer.isDrained() ? CLOSED : WOULD_BLOCK;
        return new Received<>(status, item, status == CLOSED ? core.cause() : null);
    }

    @Override
    public Mono<T> receiveAsync() {
        return asFlux().next();
    }

    @Override
    public int drainTo(Collection<? super T> target, int max) {
        if (max < 0) {
            throw new IllegalArgumentException("max must not be negative, but is " + max);
        }
        // An unmodifiable target fails here, before it can cost an item.
        requireNonNull(target, "target").addAll(List.of());
        int queued = Math.min(max, core.available());
        for (int moved = 0; moved < queued; moved++) {
            T item = core.poll();
            if (item == null) {
                return moved;
            }
            target.add(item);
        }
        return queued;
    }

    @Override
    public Iterator<T> iterator() {
        return new ChannelIterator<>(this);
    }

    @Override
    public Spliterator<T> spliterator() {
        return Spliterators.spliteratorUnknownSize(iterator(), Spliterator.ORDERED | Spliterator.NONNULL);
    }

    @Override
    public Stream<T> stream() {
        return StreamSupport.stream(spliterator(), false);
    }

    @Override
    public Flux<T> asFlux() {
        return ReceiveFlux.of(core);
    }

    @Override
    public Flux<List<T>> batches(int max) {
        if (max < 1) {
            throw new IllegalArgumentException("A batch's size must be at least 1, but is " + max);
        }
        return ReceiveFlux.ofLists(core, () -> {
            List<T> batch = new ArrayList<>(Math.min(max, core.available()));
            return drainTo(batch, max) == 0 ? null : batch;
        });
    }

    @Override
    public Select.Clause onSend(T item, Select.Action action) {
        return new ClauseAdapter(new SelectClause.Send<>(core, checked(item), requireNonNull(action, "action")::run));
    }

    @Override
    public Select.Clause onReceive(Select.Handler<? super T> handler) {
        return new ClauseAdapter(new SelectClause.Receive<>(core, requireNonNull(handler, "handler")::accept));
    }

    @Override
    public Select.Clause onClose(Select.Action action) {
        return new ClauseAdapter(new SelectClause.Close<>(core, requireNonNull(action, "action")::run));
    }

    @Override
    public boolean isClosed() {
        return core.buffer.isClosed();
    }

    @Override
    public boolean isEmpty() {
        return core.buffer.isEmpty();
    }

    @Override
    public int size() {
        return core.buffer.size();
    }

    @Override
    public int capacity() {
        return core.buffer.capacity;
    }

    @Override
    public String toString() {
        return core.toString();
    }
}
