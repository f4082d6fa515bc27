package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;
import static io.github.hashfilter.channel.ChannelStatus.WOULD_BLOCK;
import static io.github.hashfilter.channel.Fixtures.PATIENCE;
import static io.github.hashfilter.channel.Fixtures.drain;
import static io.github.hashfilter.channel.Fixtures.fill;
import static io.github.hashfilter.channel.Fixtures.numbers;
import static io.github.hashfilter.channel.Fixtures.sendEach;
import static io.github.hashfilter.channel.Fixtures.withCapacity;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.channel.internal.buffer.Spin;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Real threads, with every item accounted for. */
class RaceTest {
    private static final int EACH = 5_000;

    private static void race(Runnable first, Runnable second) throws Exception {
        AtomicInteger arrived = new AtomicInteger();
        Consumer<Runnable> together = action -> {
            arrived.incrementAndGet();
            for (int attempt = 0; arrived.get() < 2; attempt++) {
                Spin.forAnotherThread(attempt);
            }
            action.run();
        };
        var other = Background.start(Executors.callable(() -> together.accept(first)));
        together.accept(second);
        other.result();
    }

    @Test
    void noSenderIsRefusedWhileThereIsRoom() throws Exception {
        Channel<Integer> channel = Channel.bounded(8_000);
        Runnable half = () -> sendEach(channel, new int[4_000]);
        for (int round = 0; round < 20; round++) {
            race(half, half);
            assertThat(drain(channel)).hasSize(8_000);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 4, Integer.MAX_VALUE})
    void aSendThatRacesWithCloseIsDeliveredOrRefused(int capacity) throws Exception {
        for (int round = 0; round < 500; round++) {
            Channel<Integer> channel = withCapacity(capacity);
            var received = channel.asFlux().collectList().toFuture();
            AtomicInteger accepted = new AtomicInteger();
            race(channel::close, () -> {
                while (channel.trySend(accepted.get()) == SUCCESS) {
                    accepted.incrementAndGet();
                }
            });
            assertThat(received).isCompletedWithValue(numbers(0, accepted.get()));
        }
    }

    @Test
    void itemsThatSkipTheBufferKeepTheirSendersOrderAndNeverOverlap() throws Exception {
        for (int round = 0; round < 50; round++) {
            Channel<Integer> channel = Channel.unbounded();
            List<Integer> received = new ArrayList<>();
            var end = channel.asFlux().doOnNext(received::add).then().toFuture();
            race(
                    () -> sendEach(channel, IntStream.range(0, EACH).toArray()),
                    () -> sendEach(channel, IntStream.range(EACH, 2 * EACH).toArray()));
            channel.close();
            assertThat(end).isCompleted();
            assertThat(received.stream().filter(item -> item < EACH).toList()).isEqualTo(numbers(0, EACH));
            assertThat(received.stream().filter(item -> item >= EACH).toList()).isEqualTo(numbers(EACH, EACH));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aReceiveCancelledAsAnItemArrivesLosesNothing(int capacity) throws Exception {
        for (int round = 0; round < 1_000; round++) {
            Channel<Integer> channel = withCapacity(capacity);
            Queue<Integer> seen = new ConcurrentLinkedQueue<>();
            Disposable first = channel.receiveAsync()
                    .doOnNext(seen::add)
                    .doOnDiscard(Integer.class, seen::add)
                    .subscribe();
            channel.receiveAsync().subscribe(seen::add);
            race(first::dispose, () -> channel.trySend(1));
            assertThat(seen).containsExactly(1);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aSendCancelledAsRoomAppearsIsEitherSentOrDiscarded(int capacity) throws Exception {
        for (int round = 0; round < 1_000; round++) {
            Channel<Integer> channel = fill(withCapacity(capacity));
            Queue<Integer> seen = new ConcurrentLinkedQueue<>();
            Disposable send =
                    channel.sendAsync(1).doOnDiscard(Integer.class, seen::add).subscribe();
            race(send::dispose, () -> channel.drainTo(seen, 1));
            seen.addAll(drain(channel));
            assertThat(seen).filteredOn(item -> item != 0).containsExactly(1);
        }
    }

    @Test
    void cancellingBesideAnotherConsumerNeitherHangsNorCostsAnItem() throws Exception {
        for (int round = 0; round < 200; round++) {
            Channel<Integer> channel = Channel.unbounded();
            sendEach(channel, IntStream.range(0, 1_000).toArray());
            Queue<Integer> seen = new ConcurrentLinkedQueue<>();
            race(() -> channel.asFlux().take(300, false).subscribe(seen::add), () -> seen.addAll(drain(channel)));
            assertThat(seen.stream().sorted().toList()).isEqualTo(numbers(0, 1_000));
        }
    }

    @Test
    void selectsOnBothSidesOfTwoRendezvousAgreeOnWhatMoved() throws Exception {
        List<Channel<Integer>> channels = List.of(Channel.rendezvous(), Channel.rendezvous());
        AtomicInteger next = new AtomicInteger();
        Queue<Integer> sent = new ConcurrentLinkedQueue<>();
        Queue<Integer> received = new ConcurrentLinkedQueue<>();
        Select.Handler<Duration> trade = timeout -> {
            ChannelStatus status;
            do {
                int item = next.getAndIncrement();
                status = Select.of(
                                channels.get(0).onSend(item, () -> sent.add(item)),
                                channels.get(1).onSend(item, () -> sent.add(item)),
                                channels.get(0).onReceive(received::add),
                                channels.get(1).onReceive(received::add))
                        .await(timeout);
            } while (status != CLOSED && next.get() < 4 * EACH);
            channels.forEach(Channel::close);
        };
        List<Background<?>> traders = new ArrayList<>();
        for (Duration timeout : List.of(PATIENCE.multipliedBy(2), PATIENCE.multipliedBy(2), Duration.ofNanos(20_000))) {
            traders.add(Background.start(() -> {
                trade.accept(timeout);
                return null;
            }));
        }
        for (Background<?> trader : traders) {
            trader.result();
        }
        assertThat(received).isNotEmpty();
        assertThat(received.stream().sorted().toList())
                .isEqualTo(sent.stream().sorted().toList());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aLongChainOfChannelsDoesNotOverflowTheStack(int capacity) {
        Channel<Integer> head = withCapacity(capacity);
        Channel<Integer> tail = head;
        for (int link = 0; link < 5_000; link++) {
            Channel<Integer> next = withCapacity(capacity);
            next.sendAll(tail.asFlux()).doOnTerminate(next::close).subscribe();
            tail = next;
        }
        head.sendAll(Flux.range(0, 20)).doOnTerminate(head::close).subscribe();
        assertThat(tail.asFlux().collectList().block(PATIENCE)).isEqualTo(numbers(0, 20));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 10, 8_200, Integer.MAX_VALUE})
    void platformThreadsVirtualThreadsAndEventLoopsShareOneChannel(int capacity) throws Exception {
        Channel<Integer> channel = withCapacity(capacity);
        Scheduler loops = Schedulers.parallel();
        var receivers = List.of(
                Background.start(() -> channel.stream().toList()),
                Background.startVirtual(() -> channel.stream().toList()),
                Background.startVirtual(() -> selectImpatiently(channel)),
                Background.start(
                        () -> channel.asFlux().publishOn(loops, 4).collectList().block()),
                Background.start(() -> channel.batches(7)
                        .publishOn(loops, 1)
                        .concatMapIterable(batch -> batch)
                        .collectList()
                        .block()));
        List<Background<?>> senders = List.of(
                Background.start(() -> sendRange(0, channel::send)),
                Background.startVirtual(() -> sendRange(1, channel::send)),
                Background.startVirtual(() -> sendRange(
                        2, item -> Select.of(channel.onSend(item, () -> {})).await())),
                Background.start(() -> sendRange(3, item -> {
                    ChannelStatus status;
                    do {
                        status = channel.send(item, Duration.ofNanos(20_000));
                    } while (status == WOULD_BLOCK);
                })),
                Background.start(
                        () -> channel.sendAll(Flux.range(4 * EACH, EACH).publishOn(loops))
                                .block()),
                Background.start(() -> Flux.range(5 * EACH, EACH)
                        .publishOn(loops)
                        .concatMap(channel::sendAsync)
                        .blockLast()));
        for (Background<?> sender : senders) {
            sender.result();
        }
        channel.close();

        List<Integer> all = new ArrayList<>();
        for (var receiver : receivers) {
            Map<Integer, Integer> lastBySender = new HashMap<>();
            for (int item : receiver.result()) {
                assertThat(item).isGreaterThan(lastBySender.getOrDefault(item / EACH, -1));
                lastBySender.put(item / EACH, item);
                all.add(item);
            }
        }
        Collections.sort(all);
        assertThat(all).isEqualTo(numbers(0, senders.size() * EACH));
    }

    private static Void sendRange(int sender, Select.Handler<Integer> send) throws Exception {
        for (int item : numbers(sender * EACH, EACH)) {
            send.accept(item);
        }
        return null;
    }

    private static List<Integer> selectImpatiently(Channel<Integer> channel) throws InterruptedException {
        List<Integer> items = new ArrayList<>();
        Select select = Select.of(channel.onReceive(items::add));
        ChannelStatus status;
        do {
            status = select.await(Duration.ofNanos(20_000));
        } while (status != CLOSED);
        return items;
    }
}
