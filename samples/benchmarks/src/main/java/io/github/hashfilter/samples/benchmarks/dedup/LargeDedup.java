package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.samples.benchmarks.harness.LongBenchmark;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Warmup;

/** Sets that are far larger than the cache. */
public class LargeDedup extends LongBenchmark {
    @Benchmark
    public long stream(Work work) {
        return work.stream();
    }

    @Benchmark
    public long lists(Work work) {
        return work.lists();
    }

    @Benchmark
    public long subscriptionPerRow(Work work) {
        return work.subscriptionPerRow();
    }

    @Benchmark
    public long twoThreads(Work work) {
        return work.twoThreads();
    }

    /** For five million keys. */
    @Benchmark
    @Fork(jvmArgs = {"-Xms4g", "-Xmx4g"})
    public long larger(Work work) {
        return work.stream();
    }

    /** For a size that takes a peer minutes and most of this heap. */
    @Benchmark
    @Fork(jvmArgs = {"-Xms12g", "-Xmx12g"})
    @BenchmarkMode(Mode.SingleShotTime)
    @Warmup(iterations = 0)
    @Measurement(iterations = 1)
    public long huge(Work work) {
        return work.stream();
    }
}
