package io.github.hashfilter.channel.internal.reactive;

import io.github.hashfilter.channel.Channel;
import java.util.stream.LongStream;
import org.reactivestreams.Publisher;
import org.reactivestreams.tck.PublisherVerification;
import org.reactivestreams.tck.TestEnvironment;
import reactor.core.publisher.Flux;

/** The Reactive Streams TCK, on a view of a channel that is kept topped up. */
abstract class ViewVerification<T> extends PublisherVerification<T> {
    ViewVerification() {
        super(new TestEnvironment(2_000, 20, 10), 200);
    }

    abstract Flux<T> viewOf(Channel<Long> channel);

    @Override
    public Publisher<T> createPublisher(long elements) {
        return Flux.defer(() -> {
            Channel<Long> channel = Channel.bounded(4);
            channel.sendAll(Flux.fromStream(LongStream.range(0, elements).boxed()))
                    .doOnTerminate(channel::close)
                    .subscribe();
            return viewOf(channel);
        });
    }

    @Override
    public Publisher<T> createFailedPublisher() {
        Channel<Long> channel = Channel.unbounded();
        channel.close(new IllegalStateException("cause"));
        return viewOf(channel);
    }
}
