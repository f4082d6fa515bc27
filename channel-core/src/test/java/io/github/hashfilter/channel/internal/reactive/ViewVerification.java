package io.github.hashfilter.channel.internal.reactive;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.Fixtures;
import java.util.stream.LongStream;
import org.reactivestreams.Publisher;
import org.reactivestreams.tck.PublisherVerification;
import org.reactivestreams.tck.TestEnvironment;
import reactor.core.publisher.Flux;

/** The Reactive Streams TCK, on a view of a channel that is kept topped up. */
abstract class ViewVerification<T> extends PublisherVerification<T> {
    private final int capacity;

    ViewVerification(int capacity) {
        super(new TestEnvironment(2_000, 20, 10), 200);
        this.capacity = capacity;
    }

    abstract Flux<T> viewOf(Channel<Long> channel);

    @Override
    public Publisher<T> createPublisher(long elements) {
        return Flux.defer(() -> {
            Channel<Long> channel = Fixtures.withCapacity(capacity);
            channel.sendAll(Flux.fromStream(LongStream.range(0, elements).boxed()))
                    .doOnTerminate(channel::close)
                    .subscribe();
            return viewOf(channel);
        });
    }

    @Override
    public Publisher<T> createFailedPublisher() {
        Channel<Long> channel = Fixtures.withCapacity(capacity);
        channel.close(new IllegalStateException("cause"));
        return viewOf(channel);
    }
}
