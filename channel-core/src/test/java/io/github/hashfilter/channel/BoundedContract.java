package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;
import static io.github.hashfilter.channel.ChannelStatus.WOULD_BLOCK;
import static io.github.hashfilter.channel.Fixtures.INSTANT;
import static io.github.hashfilter.channel.Fixtures.PATIENCE;
import static io.github.hashfilter.channel.Fixtures.drain;
import static io.github.hashfilter.channel.Fixtures.fill;
import static io.github.hashfilter.channel.Fixtures.numbers;
import static io.github.hashfilter.channel.Fixtures.sendEach;
import static io.github.hashfilter.channel.Fixtures.withCapacity;
import static java.util.Collections.nCopies;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;

/** What a channel does, besides, once it is full. */
abstract class BoundedContract extends ChannelContract {
    private final int capacity;

    BoundedContract(int capacity) {
        super(withCapacity(capacity));
        this.capacity = capacity;
    }

    @Test
    void theBoundIsExactOnEveryLap() throws Exception {
        assertThat(channel.capacity()).isEqualTo(capacity);
        for (int lap = 0; lap < 3; lap++) {
            sendEach(channel, IntStream.range(0, capacity).toArray());
            assertThat(List.of(channel.trySend(-1), channel.send(-1, INSTANT), channel.send(-1, Duration.ZERO)))
                    .containsOnly(WOULD_BLOCK);
            assertThat(drain(channel)).isEqualTo(numbers(0, capacity));
        }
    }

    @Test
    void waitingSendersOfEveryKindAreAdmittedInTurnAheadOfNewcomers() throws Exception {
        fill(channel);
        var first = Background.parked(() -> channel.send(1));
        var second = channel.sendAsync(2).toFuture();
        var third = Background.parked(Select.of(channel.onSend(3, () -> {}))::await);
        List<Integer> received = new ArrayList<>();
        for (int i = 0; i < 3; i++) {
            received.add(channel.receive().value());
            assertThat(channel.trySend(-1)).isEqualTo(WOULD_BLOCK);
        }
        assertThat(List.of(first.result(), second.get(), third.result())).containsOnly(SUCCESS);
        received.addAll(drain(channel));
        assertThat(received).endsWith(1, 2, 3);
    }

    @Test
    void aCancelledOrInterruptedSendNeverTurnsUp() throws Exception {
        fill(channel);
        Background.parked(() -> channel.send(1)).assertInterruptible();
        Background.parked(Select.of(channel.onSend(2, () -> {}))::await).assertInterruptible();
        channel.sendAsync(3)
                .doOnDiscard(Integer.class, discarded::add)
                .subscribe()
                .dispose();
        channel.sendAll(Flux.just(4).hide())
                .doOnDiscard(Integer.class, discarded::add)
                .subscribe()
                .dispose();
        assertThat(drain(channel)).isEqualTo(nCopies(capacity, 0));
        assertThat(channel.isEmpty()).isTrue();
        assertThat(discarded).containsExactly(3, 4);
    }

    @Test
    void closeRefusesEveryWaitingSender() throws Exception {
        fill(channel);
        var blocked = Background.parked(() -> channel.send(1));
        var select = Background.parked(Select.of(channel.onSend(2, () -> {}))::await);
        var reactive = channel.sendAsync(3).toFuture();
        StepVerifier.create(channel.sendAll(Flux.just(4).hide()).doOnDiscard(Integer.class, discarded::add))
                .then(channel::close)
                .expectError(IllegalStateException.class)
                .verify(PATIENCE);
        assertThat(List.of(blocked.result(), select.result(), reactive.get())).containsOnly(CLOSED);
        assertThat(discarded).containsExactly(4);
        assertThat(channel.stream().toList()).isEqualTo(nCopies(capacity, 0));
    }

    @Test
    void sendAllReadsOneItemAheadAndEndsOnlyWhenTheLastIsIn() {
        AtomicInteger read = new AtomicInteger();
        var done = channel.sendAll(Flux.range(0, capacity + 2).doOnNext(item -> read.incrementAndGet()))
                .toFuture();
        assertThat(read).hasValue(capacity + 1);
        channel.tryReceive();
        assertThat(done).isNotDone();
        channel.tryReceive();
        assertThat(done).isCompleted();
        assertThat(drain(channel)).isEqualTo(numbers(2, capacity));
    }

    @Test
    void anItemThatACancelCatchesInFlightIsDiscarded() {
        List<Flux<?>> views = List.of(channel.asFlux(), channel.batches(1));
        for (Flux<?> view : views) {
            BaseSubscriber<Object> subscriber = new BaseSubscriber<>() {};
            // Taking an item admits this sender, which cancels before the item is emitted.
            fill(channel).sendAsync(0).subscribe(status -> subscriber.cancel());
            view.doOnDiscard(Integer.class, discarded::add).subscribe(subscriber);
            assertThat(channel.size()).isEqualTo(capacity);
        }
        assertThat(discarded).containsExactly(0, 0);
    }
}
