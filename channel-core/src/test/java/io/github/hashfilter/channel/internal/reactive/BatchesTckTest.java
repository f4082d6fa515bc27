package io.github.hashfilter.channel.internal.reactive;

import io.github.hashfilter.channel.Channel;
import java.util.List;
import reactor.core.publisher.Flux;

public class BatchesTckTest extends ViewVerification<List<Long>> {
    public BatchesTckTest() {
        super(4);
    }

    /** Lists of one, as the TCK must know how many there will be. */
    @Override
    Flux<List<Long>> viewOf(Channel<Long> channel) {
        return channel.batches(1);
    }
}
