package io.github.hashfilter.samples.benchmarks.channel;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.Select;
import io.github.hashfilter.samples.benchmarks.harness.ShortBenchmark;
import io.github.hashfilter.samples.benchmarks.harness.Threads;
import java.util.List;
import java.util.concurrent.ExecutorService;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;

/** One select that receives from two channels. */
@OperationsPerInvocation(Items.COUNT)
public class Selecting extends ShortBenchmark {
    private final Channel<Integer> left = Channel.bounded(1024);
    private final Channel<Integer> right = Channel.bounded(1024);
    private final Select select = Select.of(left.onReceive(this::add), right.onReceive(this::add));
    private long sum;

    private void add(Integer item) {
        sum += item;
    }

    /** The selecting thread sends each item itself, so it never waits. */
    @Benchmark
    public long ready() throws InterruptedException {
        sum = 0;
        for (int i = 0; i < Items.COUNT; i++) {
            (i % 2 == 0 ? left : right).send(Items.get(i));
            select.await();
        }
        return Items.checkSum(sum, Items.COUNT);
    }

    @Benchmark
    @SuppressWarnings("FutureReturnValueIgnored") // A sender that failed would leave the sum short.
    public long fed() throws InterruptedException {
        sum = 0;
        try (ExecutorService executor = Threads.PLATFORM.executor()) {
            for (Channel<Integer> channel : List.of(left, right)) {
                executor.submit(() -> {
                    for (int i = 0; i < Items.COUNT / 2; i++) {
                        channel.send(Items.get(i));
                    }
                    return channel;
                });
            }
            for (int i = 0; i < Items.COUNT; i++) {
                select.await();
            }
        }
        return Items.checkSum(sum, Items.COUNT);
    }
}
