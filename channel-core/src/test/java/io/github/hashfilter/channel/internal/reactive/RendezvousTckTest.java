package io.github.hashfilter.channel.internal.reactive;

import io.github.hashfilter.channel.Channel;
import reactor.core.publisher.Flux;

public class RendezvousTckTest extends ViewVerification<Long> {
    public RendezvousTckTest() {
        super(0);
    }

    @Override
    Flux<Long> viewOf(Channel<Long> channel) {
        return channel.asFlux();
    }
}
