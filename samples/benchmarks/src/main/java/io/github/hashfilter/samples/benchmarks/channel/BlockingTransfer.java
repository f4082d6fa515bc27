package io.github.hashfilter.samples.benchmarks.channel;

import io.github.hashfilter.samples.benchmarks.harness.ShortBenchmark;
import io.github.hashfilter.samples.benchmarks.harness.Threads;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;

/** Threads that block to send and to receive. */
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class BlockingTransfer extends ShortBenchmark {
    private static final int ROUND_TRIPS = 10_000;

    @Param
    public Pipe.Kind kind;

    @Param
    public Threads threads;

    @Param({"1", "4"})
    public int senders;

    @Benchmark
    @OperationsPerInvocation(Items.COUNT)
    public long buffered() throws InterruptedException, ExecutionException {
        return transfer(kind.create(1024), Items.COUNT);
    }

    @Benchmark
    @OperationsPerInvocation(Items.RENDEZVOUS_COUNT)
    public long rendezvous() throws InterruptedException, ExecutionException {
        return transfer(kind.create(0), Items.RENDEZVOUS_COUNT);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A sender that failed would leave the sum short.
    private long transfer(Pipe pipe, int count) throws InterruptedException, ExecutionException {
        int each = count / senders;
        try (ExecutorService executor = threads.executor()) {
            for (int sender = 0; sender < senders; sender++) {
                executor.submit(() -> {
                    for (int i = 0; i < each; i++) {
                        pipe.put(Items.get(i));
                    }
                    return each;
                });
            }
            Future<Long> total = executor.submit(() -> {
                long sum = 0;
                for (int i = 0; i < count; i++) {
                    sum += pipe.take();
                }
                return sum;
            });
            return Items.checkSum(total.get(), count);
        }
    }

    @Benchmark
    @OperationsPerInvocation(ROUND_TRIPS)
    public int pingPong() throws InterruptedException, ExecutionException {
        Pipe there = kind.create(1);
        Pipe back = kind.create(1);
        try (ExecutorService executor = threads.executor()) {
            Future<Integer> echo = executor.submit(() -> relay(there, back));
            Future<Integer> caller = executor.submit(() -> {
                there.put(1);
                return relay(back, there);
            });
            return echo.get() + caller.get();
        }
    }

    private static int relay(Pipe from, Pipe to) throws InterruptedException {
        for (int i = 0; i < ROUND_TRIPS; i++) {
            to.put(from.take());
        }
        return ROUND_TRIPS;
    }
}
