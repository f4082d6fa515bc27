package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.samples.benchmarks.harness.Heap;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Sets that fill within a fraction of a second, filled again and again. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(jvmArgs = {"-Xms512m", "-Xmx512m"})
@Warmup(iterations = 2, time = 600, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public class SmallDedup {
    @Setup
    public void touchHeap() {
        Heap.touchAll();
    }

    @Benchmark
    public long stream(Work work) {
        return work.stream();
    }

    @Benchmark
    public long subscriptionPerRow(Work work) {
        return work.subscriptionPerRow();
    }
}
