package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.WOULD_BLOCK;
import static io.github.hashfilter.channel.Fixtures.INSTANT;
import static io.github.hashfilter.channel.Fixtures.PATIENCE;
import static io.github.hashfilter.channel.Fixtures.drain;
import static io.github.hashfilter.channel.Fixtures.sendEach;
import static io.github.hashfilter.channel.Fixtures.supply;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;

/** What every channel does. */
abstract class ChannelContract {
    final Channel<Integer> channel;
    final IllegalStateException cause = new IllegalStateException("upstream failed");
    final List<Object> discarded = new ArrayList<>();

    ChannelContract(Channel<Integer> channel) {
        this.channel = channel;
    }

    @Test
    void anEmptyChannelWouldBlock() throws Exception {
        for (Received<Integer> nothing : List.of(
                channel.tryReceive(),
                channel.tryPeek(),
                channel.receive(INSTANT),
                channel.receive(INSTANT.negated()))) {
            assertThat(nothing.status()).isEqualTo(WOULD_BLOCK);
            assertThatThrownBy(nothing::value)
                    .isInstanceOf(NoSuchElementException.class)
                    .hasMessageContaining("WOULD_BLOCK");
        }
    }

    @Test
    void badArgumentsAreRefusedByName() {
        assertThatNullPointerException().isThrownBy(() -> channel.send(null)).withMessageContaining("null items");
        assertThatNullPointerException().isThrownBy(() -> channel.trySend(null)).withMessageContaining("null items");
        assertThatNullPointerException()
                .isThrownBy(() -> channel.sendAsync(null))
                .withMessageContaining("null items");
        assertThatNullPointerException()
                .isThrownBy(() -> channel.onSend(null, () -> {}))
                .withMessageContaining("null items");
        assertThatNullPointerException().isThrownBy(() -> channel.close(null)).withMessage("cause");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> channel.batches(0))
                .withMessageContaining("at least 1");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> channel.drainTo(new ArrayList<>(), -1))
                .withMessageContaining("negative");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Channel.bounded(0))
                .withMessageContainingAll("at least 1", "rendezvous()");
        assertThatIllegalArgumentException().isThrownBy(Select::of).withMessageContaining("one clause");
    }

    @Test
    void closeWakesEveryReceiver() throws Exception {
        var plain = Background.parked(() -> channel.receive().status());
        var timed = Background.parked(
                () -> channel.receive(Duration.ofSeconds(Long.MAX_VALUE)).status());
        var select = Background.parked(Select.of(channel.onReceive(item -> {}))::await);
        StepVerifier.create(channel.receiveAsync())
                .then(channel::close)
                .expectComplete()
                .verify(PATIENCE);
        assertThat(List.of(plain.result(), timed.result(), select.result())).containsOnly(CLOSED);
    }

    @Test
    void eachItemWakesOneWaitingReceiver() throws Exception {
        var first = Background.parked(() -> channel.receive().value());
        var second = Background.parked(() -> channel.receive().value());
        sendEach(channel, 1, 2);
        assertThat(List.of(first.result(), second.result())).containsExactlyInAnyOrder(1, 2);
    }

    @Test
    void anInterruptedOrCancelledReceiveTakesNothing() throws Exception {
        Background.parked(channel::receive).assertInterruptible();
        Background.parked(Select.of(channel.onReceive(item -> {}))::await).assertInterruptible();
        channel.receiveAsync().subscribe().dispose();
        supply(channel, 1);
        Thread.currentThread().interrupt();
        assertThatThrownBy(channel::receive).isInstanceOf(InterruptedException.class);
        assertThat(drain(channel)).containsExactly(1);
    }

    @Test
    void aReceiveThatTimesOutAsAnItemArrivesDoesNotLoseIt() throws Exception {
        assertThat(TestParker.withFakeClock(() -> sendEach(channel, 1), () -> channel.receive(INSTANT))
                        .value())
                .isEqualTo(1);
    }

    @Test
    void drainToMovesAtMostMaxAndLosesNothingToAnUnmodifiableTarget() {
        supply(channel, 1, 2, 3);
        assertThatThrownBy(() -> channel.drainTo(List.of(), 1)).isInstanceOf(UnsupportedOperationException.class);
        List<Integer> target = new ArrayList<>();
        assertThat(channel.drainTo(target, 2)).isEqualTo(2);
        assertThat(channel.drainTo(target, 2)).isEqualTo(1);
        assertThat(target).containsExactly(1, 2, 3);
    }

    @Test
    void aStreamBlocksAndEndsAtTheClose() throws Exception {
        var all = Background.parked(() -> channel.stream().toList());
        channel.send(1);
        channel.send(2);
        channel.close();
        assertThat(all.result()).containsExactly(1, 2);
        assertThatThrownBy(channel.iterator()::next).isInstanceOf(NoSuchElementException.class);
    }

    @Test
    void anInterruptedIteratorKeepsTheFlag() {
        Thread.currentThread().interrupt();
        assertThatThrownBy(channel.iterator()::hasNext).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void everyViewRaisesTheCauseAfterTheItems() {
        channel.sendAll(Flux.just(1, 2))
                .doOnTerminate(() -> channel.close(cause))
                .subscribe();
        Iterator<Integer> iterator = channel.iterator();
        assertThat(iterator.next()).isEqualTo(1);
        StepVerifier.create(channel.asFlux())
                .expectNext(2)
                .expectErrorMessage(cause.getMessage())
                .verify(PATIENCE);
        assertThatThrownBy(iterator::hasNext).isSameAs(cause);
        assertThatThrownBy(() -> channel.batches(2).blockLast(PATIENCE)).isSameAs(cause);
        assertThatThrownBy(() -> channel.receiveAsync().block(PATIENCE)).isSameAs(cause);
        assertThatThrownBy(Select.of(channel.onReceive(item -> {}))::await).isSameAs(cause);
        assertThatThrownBy(Select.of(channel.onClose(() -> {}))::await).isSameAs(cause);
    }

    @Test
    void aFluxTakesOnlyWhatWasRequestedAndLeavesTheChannelOpen() {
        supply(channel, 1, 2, 3, 4);
        StepVerifier.create(channel.receiveAsync(), 0).thenCancel().verify(PATIENCE);
        StepVerifier.create(channel.asFlux(), 1)
                .expectNext(1)
                .thenRequest(1)
                .expectNext(2)
                .thenCancel()
                .verify(PATIENCE);
        assertThat(channel.isClosed()).isFalse();
        assertThat(drain(channel)).containsExactly(3, 4);
    }

    @Test
    void aBatchIsWhatIsQueuedNow() {
        supply(channel, 1, 2, 3);
        StepVerifier.create(channel.batches(2))
                .expectNext(List.of(1, 2), List.of(3))
                .then(() -> sendEach(channel, 4))
                .expectNext(List.of(4))
                .then(channel::close)
                .expectComplete()
                .verify(PATIENCE);
    }

    @Test
    void sendAllEndsAsItsSourceDoesAndLeavesTheChannelOpen() {
        List<Integer> received = new ArrayList<>();
        channel.asFlux().subscribe(received::add);
        channel.sendAll(Flux.just(1, 2)).block(PATIENCE);
        assertThatThrownBy(() -> channel.sendAll(Flux.just(3).concatWith(Mono.error(cause)))
                        .block(PATIENCE))
                .isSameAs(cause);
        assertThat(channel.isClosed()).isFalse();
        assertThat(received).containsExactly(1, 2, 3);
    }

    @Test
    void aCloseFailsSendAllAndCancelsItsIdleSource() {
        TestPublisher<Integer> source = TestPublisher.create();
        StepVerifier.create(channel.sendAll(source))
                .then(() -> channel.close(cause))
                .expectErrorSatisfies(error ->
                        assertThat(error).hasMessageContaining("closed").hasCause(cause))
                .verify(PATIENCE);
        source.assertCancelled();
    }

    @Test
    void blockingCallsFailOnANonBlockingThreadEvenWhenTheyNeedNotWait() {
        supply(channel, 1);
        Select select = Select.of(channel.onReceive(item -> {}));
        List<Callable<?>> calls = List.of(
                () -> channel.send(2),
                () -> channel.send(2, INSTANT),
                channel::receive,
                () -> channel.receive(INSTANT),
                channel.iterator()::next,
                select::await);
        for (Callable<?> call : calls) {
            assertThatThrownBy(() -> Mono.fromCallable(call)
                            .subscribeOn(Schedulers.parallel())
                            .block(PATIENCE))
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("is blocking");
        }
        assertThat(drain(channel)).containsExactly(1);
    }
}
