package io.github.hashfilter.channel.internal.reactive;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.Fixtures.drain;
import static io.github.hashfilter.channel.Fixtures.sendEach;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.channel.Background;
import io.github.hashfilter.channel.Channel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Hooks;

/** A send that finds a lone subscriber idle, with unbounded demand, skips the buffer. */
class HandOverTest {
    private final Channel<Integer> channel = Channel.bounded(2);
    private final List<Object> log = new ArrayList<>();

    @Test
    void whatASubscriberSendsAndClosesFromOnNextComesAfterThatCall() {
        channel.asFlux()
                .subscribe(
                        item -> {
                            if (item == 1) {
                                sendEach(channel, 2, 3);
                                channel.close();
                            }
                            log.add(item);
                        },
                        log::add,
                        () -> log.add("complete"));
        sendEach(channel, 1);
        assertThat(log).containsExactly(1, 2, 3, "complete");
        assertThat(channel.trySend(4)).isEqualTo(CLOSED);
    }

    @Test
    void aSubscriberThatCancelsFromOnNextLeavesLaterItemsQueued() {
        channel.receiveAsync().subscribe(log::add);
        sendEach(channel, 1, 2);
        assertThat(log).containsExactly(1);
        assertThat(drain(channel)).containsExactly(2);
    }

    @Test
    void aLongChainOfSubscribersOverflowsNoSendersStack() throws Exception {
        Channel<Integer> tail = channel;
        for (int link = 0; link < 20_000; link++) {
            Channel<Integer> next = Channel.bounded(1);
            tail.asFlux().subscribe(next::trySend);
            tail = next;
        }
        tail.asFlux().subscribe(log::add);
        sendEach(channel, 1);
        Background.start(() -> channel.trySend(2)).result();
        assertThat(log).containsExactly(1, 2);
    }

    @Test
    void aSubscriberThatThrowsFailsNoSendAndGetsNoMoreItems() {
        IllegalStateException fault = new IllegalStateException("a faulty subscriber");
        channel.asFlux().subscribe(new CoreSubscriber<Integer>() {
            @Override
            public void onSubscribe(Subscription subscription) {
                subscription.request(Long.MAX_VALUE);
            }

            @Override
            public void onNext(Integer item) {
                throw fault;
            }

            @Override
            public void onError(Throwable error) {}

            @Override
            public void onComplete() {}
        });
        Hooks.onErrorDropped(log::add);
        try {
            sendEach(channel, 1, 2);
        } finally {
            Hooks.resetOnErrorDropped();
        }
        assertThat(log).containsExactly(fault);
        assertThat(drain(channel)).containsExactly(2);
    }
}
