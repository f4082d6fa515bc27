package io.github.hashfilter.internal.redis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.test.util.RaceTestUtils;

class CommandQueueTest {
    private final CommandQueue queue = new CommandQueue();

    @Test
    void aCommandThatMeetsAnotherIsLeftForItsSenderAndMaySendFromItsReply() {
        List<String> events = new ArrayList<>();
        CompletableFuture<String> first = queue.send(() -> {
            CompletableFuture.runAsync(() -> {
                        CompletableFuture<String> second = queue.send(() -> completedFuture("second"));
                        events.add("second answered: " + second.isDone());
                        var unused = second.thenRun(() -> events.add(
                                queue.send(() -> completedFuture("third")).getNow("held up")));
                    })
                    .join();
            return completedFuture("first");
        });

        assertThat(first).isCompletedWithValue("first");
        assertThat(events).containsExactly("second answered: false", "third");
    }

    @Test
    void aFailureReachesItsOwnCallerAsItIs() {
        RuntimeException failure = new IllegalStateException("closed");

        CompletableFuture<Object> refused = queue.send(() -> {
            throw failure;
        });
        CompletableFuture<Object> failed = queue.send(() -> failedFuture(failure));

        assertThat(refused.handle((value, error) -> error)).isCompletedWithValue(failure);
        assertThat(failed.handle((value, error) -> error)).isCompletedWithValue(failure);
        assertThat(queue.send(() -> completedFuture(1))).isCompletedWithValue(1);
    }

    @Test
    void racingSendersNeverOverlapAndEachGetsItsReply() {
        int each = 20_000;
        AtomicInteger inside = new AtomicInteger();
        ConcurrentLinkedQueue<CompletableFuture<Integer>> company = new ConcurrentLinkedQueue<>();
        Runnable sender = () -> IntStream.range(0, each)
                .forEach(i -> company.add(queue.send(() -> {
                    CompletableFuture<Integer> others = completedFuture(inside.getAndIncrement());
                    inside.decrementAndGet();
                    return others;
                })));

        RaceTestUtils.race(sender, sender);

        assertThat(company).hasSize(2 * each).allMatch(others -> others.getNow(-1) == 0);
    }
}
