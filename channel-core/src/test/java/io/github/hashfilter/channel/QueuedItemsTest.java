package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;
import static io.github.hashfilter.channel.Fixtures.PATIENCE;
import static io.github.hashfilter.channel.Fixtures.sendEach;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.test.StepVerifier;

/** What every channel but a rendezvous does, since it holds items that nobody has taken yet. */
@ParameterizedClass
@ValueSource(ints = {10, 8_200, Integer.MAX_VALUE})
class QueuedItemsTest {
    private final Channel<Integer> channel;
    private final IllegalStateException cause = new IllegalStateException("upstream failed");

    QueuedItemsTest(int capacity) {
        channel = Channel.bounded(capacity);
    }

    @Test
    void eachWayOfSendingAndReceivingKeepsTheOrder() throws Exception {
        assertThat(List.of(
                        channel.send(1),
                        channel.send(2, PATIENCE),
                        channel.trySend(3),
                        channel.sendAsync(4).block(PATIENCE)))
                .containsOnly(SUCCESS);
        assertThat(channel.size()).isEqualTo(4);
        assertThat(channel.isEmpty()).isFalse();
        assertThat(channel.tryPeek().value()).isEqualTo(1);
        assertThat(List.of(
                        channel.receive().value(),
                        channel.receive(PATIENCE).value(),
                        channel.tryReceive().value(),
                        channel.receiveAsync().block(PATIENCE)))
                .containsExactly(1, 2, 3, 4);
        assertThat(channel.isEmpty()).isTrue();
    }

    @Test
    void aClosedChannelRefusesSendsAndGivesItsItemsBeforeItsFirstCause() throws Exception {
        sendEach(channel, 1);
        channel.close(cause);
        channel.close();
        assertThat(channel.isClosed()).isTrue();
        assertThat(List.of(
                        channel.send(2),
                        channel.send(2, PATIENCE),
                        channel.trySend(2),
                        channel.sendAsync(2).block(PATIENCE)))
                .containsOnly(CLOSED);
        assertThat(channel.tryPeek().cause()).isNull();
        assertThat(channel.receive().value()).isEqualTo(1);
        for (Received<Integer> end : List.of(channel.receive(), channel.tryReceive(), channel.tryPeek())) {
            assertThat(end.status()).isEqualTo(CLOSED);
            assertThat(end.cause()).isSameAs(cause);
        }
    }

    @Test
    void aReceiverInterruptedAsItIsWokenPassesTheItemOn() throws Exception {
        List<Callable<?>> waits = List.of(channel::receive, Select.of(channel.onReceive(item -> {}))::await);
        for (Callable<?> wait : waits) {
            List<Integer> next = new ArrayList<>();
            Runnable sendAndInterrupt = () -> {
                channel.receiveAsync().subscribe(next::add);
                sendEach(channel, 1);
                Thread.currentThread().interrupt();
            };
            assertThatThrownBy(() -> TestParker.withFakeClock(sendAndInterrupt, wait))
                    .hasCauseInstanceOf(InterruptedException.class);
            assertThat(next).containsExactly(1);
        }
    }

    @Test
    void aFluxWithNoDemandEndsWhenAnotherReceiverDrainsTheChannel() {
        sendEach(channel, 1);
        StepVerifier.create(channel.asFlux(), 0)
                .then(channel::close)
                .then(channel::tryReceive)
                .expectComplete()
                .verify(PATIENCE);
    }
}
