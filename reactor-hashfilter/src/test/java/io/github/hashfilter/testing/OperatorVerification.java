package io.github.hashfilter.testing;

import java.util.stream.LongStream;
import org.reactivestreams.Publisher;
import org.reactivestreams.tck.PublisherVerification;
import org.reactivestreams.tck.TestEnvironment;
import reactor.core.publisher.Flux;

/** The Reactive Streams TCK, on a source where every second row is a repeat. */
public abstract class OperatorVerification<T> extends PublisherVerification<T> {
    public OperatorVerification() {
        super(new TestEnvironment(2_000, 20, 10), 200);
    }

    public abstract Flux<T> dropRepeats(Flux<String> rows);

    @Override
    public Publisher<T> createPublisher(long elements) {
        Flux<String> rows =
                Flux.fromStream(() -> LongStream.range(0, 2 * elements - 1).mapToObj(i -> "k" + i / 2));
        return Flux.defer(() -> dropRepeats(rows));
    }

    @Override
    public Publisher<T> createFailedPublisher() {
        return dropRepeats(Flux.error(new IllegalStateException("source")));
    }
}
