package io.github.hashfilter.channel.internal.select;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;
import static io.github.hashfilter.channel.ChannelStatus.WOULD_BLOCK;
import static io.github.hashfilter.channel.Fixtures.INSTANT;
import static io.github.hashfilter.channel.Fixtures.drain;
import static io.github.hashfilter.channel.Fixtures.fill;
import static io.github.hashfilter.channel.Fixtures.numbers;
import static io.github.hashfilter.channel.Fixtures.sendEach;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.channel.Background;
import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.Select;
import io.github.hashfilter.channel.TestParker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SelectTest {
    private final Channel<Integer> left = Channel.unbounded();
    private final Channel<Integer> right = Channel.bounded(1);
    private final List<Integer> ran = new ArrayList<>();
    private final Select either = Select.of(left.onReceive(ran::add), right.onReceive(ran::add));

    @Test
    void runsNothingWhileNothingIsReady() throws Exception {
        assertThat(List.of(either.tryNow(), either.await(INSTANT))).containsOnly(WOULD_BLOCK);
        assertThat(ran).isEmpty();
    }

    @Test
    void aLoopStarvesNoReadyClause() throws Exception {
        sendEach(left, new int[3_000]);
        Select select =
                Select.of(left.onReceive(ran::add), right.onReceive(ran::add), left.onSend(0, () -> ran.add(2)));
        for (int pass = 0; pass < 3_000; pass++) {
            right.trySend(1);
            select.await();
        }
        assertThat(ran).hasSize(3_000);
        for (int clause = 0; clause < 3; clause++) {
            // Eleven standard deviations either way.
            assertThat(Collections.frequency(ran, clause)).isBetween(700, 1_300);
        }
    }

    @Test
    void inOrderPrefersEarlierClauses() throws Exception {
        sendEach(right, 20);
        sendEach(left, IntStream.range(0, 20).toArray());
        for (int pass = 0; pass <= 20; pass++) {
            either.inOrder().await();
        }
        assertThat(ran).isEqualTo(numbers(0, 21));
    }

    @Test
    void parksBesideAClosedChannelAndEndsWhenAllAreClosed() throws Exception {
        left.close();
        var waiting = Background.parked(either::await);
        sendEach(right, 1);
        assertThat(waiting.result()).isEqualTo(SUCCESS);
        right.close();
        assertThat(List.of(either.await(), either.tryNow())).containsOnly(CLOSED);
        assertThat(ran).containsExactly(1);
    }

    @Test
    void onCloseFiresOnceAfterTheDrain() throws Exception {
        Select select = Select.of(left.onClose(() -> ran.add(-1)));
        sendEach(left, 1);
        left.close();
        var waiting = Background.parked(select::await);
        left.receive();
        assertThat(List.of(waiting.result(), select.await(), select.inOrder().await()))
                .containsExactly(SUCCESS, CLOSED, CLOSED);
        assertThat(ran).containsExactly(-1);
    }

    @Test
    void onlyOneOfTwoWaitingSendsGoesIn() throws Exception {
        Channel<Integer> other = fill(Channel.bounded(1));
        Select select = Select.of(fill(right).onSend(1, () -> ran.add(1)), other.onSend(2, () -> ran.add(2)));
        TestParker.withFakeClock(
                () -> {
                    other.tryReceive();
                    right.tryReceive();
                },
                select::await);
        assertThat(ran).containsExactly(2);
        assertThat(drain(other)).containsExactly(2);
        assertThat(right.isEmpty()).isTrue();
    }

    @Test
    void aWakeUpThatItDoesNotUseGoesToTheNextReceiver() throws Exception {
        TestParker.withFakeClock(
                () -> {
                    right.receiveAsync().subscribe(ran::add);
                    sendEach(right, 2);
                    sendEach(left, 1);
                },
                either.inOrder()::await);
        assertThat(ran).containsExactlyInAnyOrder(1, 2);
    }

    @Test
    void handlersMaySendAndThrow() throws Exception {
        sendEach(left, 1);
        Select.of(left.onReceive(right::send)).await();
        IOException failure = new IOException("handler");
        assertThatThrownBy(Select.of(right.onReceive(item -> {
                    throw failure;
                }))::await)
                .hasCause(failure);
    }
}
