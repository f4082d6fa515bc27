package io.github.hashfilter.samples.benchmarks.channel;

import com.sun.management.ThreadMXBean;
import io.github.hashfilter.samples.benchmarks.harness.Measured;
import io.github.hashfilter.samples.benchmarks.harness.OneShotBenchmark;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Warmup;

/** What a pipe costs besides time: CPU while it has little or nothing to do, and garbage. */
@Fork(jvmArgs = "-Xmx128m")
@Warmup(iterations = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class Overheads extends OneShotBenchmark {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    @Param
    public Pipe.Kind kind;

    @Benchmark
    public void idle(Measured result) throws InterruptedException, ExecutionException {
        result.value = receiverMillisPerSecond(1, Duration.ofSeconds(1));
    }

    @Benchmark
    public void trickle(Measured result) throws InterruptedException, ExecutionException {
        result.value = receiverMillisPerSecond(1_000, Duration.ofMillis(1));
    }

    /** The JIT optimizes a method only after thousands of calls, which {@link #trickle} does not reach. */
    @Benchmark
    public void longTrickle(Measured result) throws InterruptedException, ExecutionException {
        receiverMillisPerSecond(8_000, Duration.ofNanos(250_000));
        trickle(result);
    }

    private double receiverMillisPerSecond(int items, Duration gap) throws InterruptedException, ExecutionException {
        Pipe pipe = kind.create(1024);
        FutureTask<Double> receiver = new FutureTask<>(() -> {
            long cpu = THREADS.getCurrentThreadCpuTime();
            long start = System.nanoTime();
            for (int i = 0; i < items; i++) {
                pipe.take();
            }
            return 1e3 * (THREADS.getCurrentThreadCpuTime() - cpu) / (System.nanoTime() - start);
        });
        Thread.ofPlatform().start(receiver);
        for (int i = 0; i < items; i++) {
            Thread.sleep(gap);
            pipe.put(1);
        }
        return receiver.get();
    }

    @Benchmark
    public void garbage(Measured result) throws InterruptedException {
        Pipe pipe = kind.create(1024);
        long bytes = 0;
        for (int round = 0; round < Items.COUNT / 1024; round++) {
            long before = THREADS.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 1024; i++) {
                pipe.put(Items.get(i));
            }
            bytes += THREADS.getCurrentThreadAllocatedBytes() - before;
            for (int i = 0; i < 1024; i++) {
                pipe.take();
            }
        }
        result.value = (double) bytes / Items.COUNT;
    }
}
