package io.github.hashfilter.channel.internal.reactive;

import io.github.hashfilter.channel.Channel;
import reactor.core.publisher.Flux;

public class AsFluxTckTest extends ViewVerification<Long> {
    public AsFluxTckTest() {
        super(4);
    }

    @Override
    Flux<Long> viewOf(Channel<Long> channel) {
        return channel.asFlux();
    }
}
