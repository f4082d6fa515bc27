package io.github.hashfilter.samples.benchmarks.channel;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.ChannelStatus;
import io.github.hashfilter.samples.benchmarks.harness.ShortBenchmark;
import io.github.hashfilter.samples.benchmarks.harness.Threads;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Predicate;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;
import reactor.util.concurrent.Queues;

/** Threads that feed one subscriber. Both contenders hold 1,024 items, and a refused sender yields and tries again. */
@OperationsPerInvocation(Items.COUNT)
public class ReactiveTransfer extends ShortBenchmark {
    @Param({"1", "4"})
    public int senders;

    @Benchmark
    public long channel() {
        Channel<Integer> channel = Channel.bounded(1024);
        return transfer(channel.asFlux(), item -> channel.trySend(item) == ChannelStatus.SUCCESS, channel::close, true);
    }

    @Benchmark
    public long sinkYielding() {
        return throughSink(true);
    }

    /** What {@code EmitFailureHandler.busyLooping} does. */
    @Benchmark
    public long sinkSpinning() {
        return throughSink(false);
    }

    private long throughSink(boolean yields) {
        Sinks.Many<Integer> sink = Sinks.many()
                .unicast()
                .onBackpressureBuffer(Queues.<Integer>get(1024).get());
        return transfer(
                sink.asFlux(),
                item -> sink.tryEmitNext(item).isSuccess(),
                () -> sink.tryEmitComplete().orThrow(),
                yields);
    }

    @SuppressWarnings("ThreadPriorityCheck")
    private long transfer(Flux<Integer> output, Predicate<Integer> trySend, Runnable close, boolean yields) {
        CompletableFuture<long[]> total = new CompletableFuture<>();
        output.collect(() -> new long[1], (sum, item) -> sum[0] += item)
                .subscribe(total::complete, total::completeExceptionally);
        int each = Items.COUNT / senders;
        try (ExecutorService executor = Threads.PLATFORM.executor()) {
            for (int sender = 0; sender < senders; sender++) {
                executor.execute(() -> {
                    for (int i = 0; i < each; i++) {
                        while (!trySend.test(Items.get(i))) {
                            if (yields) {
                                Thread.yield();
                            }
                        }
                    }
                });
            }
        }
        close.run();
        return Items.checkSum(total.join()[0], Items.COUNT);
    }
}
