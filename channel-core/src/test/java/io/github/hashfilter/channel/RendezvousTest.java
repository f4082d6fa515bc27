package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;
import static io.github.hashfilter.channel.ChannelStatus.WOULD_BLOCK;
import static io.github.hashfilter.channel.Fixtures.INSTANT;
import static io.github.hashfilter.channel.Fixtures.PATIENCE;
import static io.github.hashfilter.channel.Fixtures.drain;
import static io.github.hashfilter.channel.Fixtures.sendEach;
import static io.github.hashfilter.channel.Fixtures.supply;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;

class RendezvousTest extends BoundedContract {
    private final List<Object> log = new CopyOnWriteArrayList<>();

    RendezvousTest() {
        super(0);
    }

    private List<Callable<?>> blockingReceives() {
        return List.of(() -> log.add(channel.receive().value()), Select.of(channel.onReceive(log::add))::await);
    }

    private Select sendOrReceive(int item) {
        return Select.of(channel.onSend(item, () -> log.add("sent " + item)), channel.onReceive(log::add));
    }

    @Test
    void aSendEndsOnlyWhenItsItemIsTaken() {
        var send = channel.sendAsync(1).toFuture();
        assertThat(channel.tryPeek().value()).isEqualTo(1);
        assertThat(channel.size()).isZero();
        assertThat(channel.isEmpty()).isTrue();
        assertThat(send).isNotDone();
        assertThat(channel.tryReceive().value()).isEqualTo(1);
        assertThat(send).isCompletedWithValue(SUCCESS);
    }

    @Test
    void waitingReceiversOfEveryKindAreServedInTurnAndOnceEach() throws Exception {
        var first = Background.parked(() -> channel.receive().value());
        var second = channel.batches(5).next().toFuture();
        var third = Background.parked(Select.of(channel.onReceive(log::add))::await);
        sendEach(channel, 1, 2, 3);
        assertThat(channel.trySend(4)).isEqualTo(WOULD_BLOCK);
        assertThat(List.of(first.result(), second.get(), third.result())).containsExactly(1, List.of(2), SUCCESS);
        assertThat(log).containsExactly(3);
    }

    @Test
    void aSubscriberMakesRoomOnlyWhileItHasDemand() {
        StepVerifier.create(channel.asFlux(), 0)
                .then(() -> log.add(channel.trySend(1)))
                .thenRequest(1)
                .then(() -> log.addAll(List.of(channel.trySend(2), channel.trySend(3))))
                .expectNext(2)
                .thenCancel()
                .verify(PATIENCE);
        assertThat(log).containsExactly(WOULD_BLOCK, SUCCESS, WOULD_BLOCK);
    }

    @Test
    void anItemThatWasHandedOverOutlivesAnInterrupt() throws Exception {
        Runnable sendAndInterrupt = () -> {
            sendEach(channel, 1);
            Thread.currentThread().interrupt();
        };
        for (Callable<?> receive : blockingReceives()) {
            TestParker.withFakeClock(sendAndInterrupt, () -> {
                receive.call();
                return log.add(Thread.interrupted());
            });
        }
        assertThat(log).containsExactly(1, true, 1, true);
    }

    @Test
    void anItemThatWasHandedOverOutlivesAClose() throws Exception {
        Runnable sendAndClose = () -> {
            sendEach(channel, 1);
            channel.close(cause);
        };
        assertThat(TestParker.withFakeClock(sendAndClose, channel::receive).value())
                .isEqualTo(1);
        assertThat(channel.receive().cause()).isSameAs(cause);
        assertThat(channel.trySend(2)).isEqualTo(CLOSED);
    }

    @Test
    void aSendWhoseItemIsTakenAsItIsInterruptedSucceeds() throws Exception {
        Runnable takeAndInterrupt = () -> {
            log.addAll(drain(channel));
            Thread.currentThread().interrupt();
        };
        assertThat(TestParker.withFakeClock(takeAndInterrupt, () -> List.of(channel.send(1), Thread.interrupted())))
                .containsExactly(SUCCESS, true);
        assertThat(log).containsExactly(1);
    }

    @Test
    void aSubscriberThatCancelsBeforeItIsWokenDiscardsWhatItWasHanded() {
        BaseSubscriber<Integer> subscriber = new BaseSubscriber<>() {};
        channel.asFlux().doOnDiscard(Integer.class, discarded::add).subscribe(subscriber);
        whereWakeUpsAreDeferred(() -> {
            sendEach(channel, 1);
            subscriber.cancel();
        });
        assertThat(discarded).containsExactly(1);
    }

    @Test
    void aSubscriberGetsWhatItWasHandedBeforeTheEnd() {
        var all = channel.asFlux().collectList().toFuture();
        whereWakeUpsAreDeferred(() -> {
            sendEach(channel, 1);
            channel.close();
        });
        assertThat(all).isCompletedWithValue(List.of(1));
    }

    /** Runs the action within the most nested wake-up that there can be. */
    private static void whereWakeUpsAreDeferred(Runnable action) {
        Runnable nested = action;
        for (int depth = 0; depth < 16; depth++) {
            Runnable inner = nested;
            Channel<Integer> link = Channel.rendezvous();
            link.receiveAsync().subscribe(item -> inner.run());
            nested = () -> sendEach(link, 0);
        }
        nested.run();
    }

    @Test
    void drainToStopsAtTheSendersThatWereWaiting() {
        channel.sendAll(Flux.range(1, 100)).subscribe();
        supply(channel, -1);
        assertThat(drain(channel)).containsExactly(1, -1);
    }

    @Test
    void twoSelectsMeetWhicheverWaitsFirst() throws Exception {
        Select send = Select.of(channel.onSend(1, () -> {}));
        Select receive = Select.of(channel.onReceive(log::add));
        for (List<Select> pair : List.of(List.of(send, receive), List.of(receive, send))) {
            assertThat(pair.get(1).tryNow()).isEqualTo(WOULD_BLOCK);
            var waiting = Background.parked(pair.get(0)::await);
            assertThat(List.of(pair.get(1).tryNow(), waiting.result())).containsOnly(SUCCESS);
        }
        assertThat(log).containsExactly(1, 1);
    }

    @Test
    void aSelectThatWasMetOnOneChannelCannotBeMetOnAnother() throws Exception {
        Channel<Integer> other = Channel.rendezvous();
        Select select = Select.of(channel.onReceive(log::add), other.onSend(2, () -> {}), other.onReceive(log::add));
        List<ChannelStatus> attempts = new ArrayList<>();
        TestParker.withFakeClock(
                () -> attempts.addAll(List.of(
                        channel.trySend(1),
                        other.tryPeek().status(),
                        other.tryReceive().status(),
                        other.trySend(3))),
                select::await);
        assertThat(attempts).containsExactly(SUCCESS, WOULD_BLOCK, WOULD_BLOCK, WOULD_BLOCK);
        assertThat(log).containsExactly(1);
    }

    @Test
    void aSelectThatSendsAndReceivesMeetsOthersButNeverItself() throws Exception {
        Select both = sendOrReceive(1);
        assertThat(List.of(both.tryNow(), both.await(INSTANT))).containsOnly(WOULD_BLOCK);
        TestParker.withFakeClock(() -> sendEach(channel, 2), both::await);
        TestParker.withFakeClock(() -> log.addAll(drain(channel)), both::await);
        TestParker.withFakeClock(() -> sendOrReceive(3).inOrder().tryNow(), both::await);
        assertThat(log).containsExactly(2, 1, "sent 1", "sent 3", 3);
    }
}
