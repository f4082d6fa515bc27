package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.Fixtures.withCapacity;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import reactor.core.Disposable;

class ChannelModelTest {
    enum Step {
        TRY_SEND,
        SEND_ASYNC,
        SELECT_SEND,
        CANCEL_OLDEST,
        CANCEL_NEWEST,
        RECEIVE,
        RECEIVE_ASYNC,
        CANCEL_RECEIVE,
        SELECT_RECEIVE,
        PEEK,
        BATCH
    }

    @Property(seed = "20261221", tries = 500)
    void behavesAsAQueue(
            @ForAll @IntRange(max = 5) int capacity,
            @ForAll @Size(max = 80) List<Step> steps,
            @ForAll @IntRange(max = 100) int closeAt) {
        Channel<Integer> channel = withCapacity(capacity);
        QueueModel model = new QueueModel(capacity);
        Map<Integer, Disposable> sends = new HashMap<>();
        IdentityHashMap<List<Integer>, Disposable> receives = new IdentityHashMap<>();
        List<List<Integer>> received = new ArrayList<>();
        List<List<Integer>> due = new ArrayList<>();
        for (int i = 0; i < steps.size(); i++) {
            if (i == closeAt) {
                channel.close();
                model.close();
            }
            switch (steps.get(i)) {
                case TRY_SEND -> assertThat(channel.trySend(i)).isEqualTo(model.trySend(i));
                case SELECT_SEND ->
                    assertThat(Select.of(channel.onSend(i, () -> {})).tryNow()).isEqualTo(model.trySend(i));
                case SEND_ASYNC -> {
                    sends.put(i, channel.sendAsync(i).subscribe());
                    model.sendAsync(i);
                }
                case CANCEL_OLDEST -> cancel(sends.get(model.waiting.pollFirst()));
                case CANCEL_NEWEST -> cancel(sends.get(model.waiting.pollLast()));
                case RECEIVE -> assertThat(channel.tryReceive()).isEqualTo(model.tryReceive());
                case RECEIVE_ASYNC -> {
                    List<Integer> receiver = addList(due);
                    receives.put(receiver, channel.asFlux().take(1).subscribe(addList(received)::add));
                    model.receiveAsync(receiver);
                }
                case CANCEL_RECEIVE -> cancel(receives.get(model.receivers.pollFirst()));
                case SELECT_RECEIVE -> {
                    Received<Integer> head = model.tryReceive();
                    Select select =
                            Select.of(channel.onReceive(item -> assertThat(item).isEqualTo(head.value())));
                    assertThat(select.tryNow()).isEqualTo(head.status());
                }
                case PEEK -> assertThat(channel.tryPeek()).isEqualTo(model.tryPeek());
                case BATCH -> {
                    List<Integer> expected = IntStream.range(
                                    0, Math.min(2, model.available().size()))
                            .mapToObj(n -> model.tryReceive().value())
                            .toList();
                    List<Integer> batch = new ArrayList<>();
                    channel.batches(2).take(1).subscribe(batch::addAll).dispose();
                    assertThat(batch).isEqualTo(expected);
                }
            }
            assertThat(channel.size()).isEqualTo(model.items.size());
            assertThat(received).isEqualTo(due);
            sends.forEach((item, send) -> assertThat(send.isDisposed()).isEqualTo(!model.waiting.contains(item)));
        }
    }

    private static List<Integer> addList(List<List<Integer>> lists) {
        List<Integer> list = new ArrayList<>();
        lists.add(list);
        return list;
    }

    private static void cancel(Disposable wait) {
        if (wait != null) {
            wait.dispose();
        }
    }
}
