package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.samples.benchmarks.harness.LongBenchmark;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.infra.Blackhole;

/** The rows of {@link LargeDedup}, with no set. */
@OperationsPerInvocation(Rows.LARGE)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class LeastWork extends LongBenchmark {
    @Param
    public KeyShape shape;

    private Rows<Object> rows;
    private long[] memory;

    @Setup
    public void generate() {
        rows = Rows.of(shape, Rows.LARGE, Rows.LARGE / 2);
        memory = Floor.memoryFor(rows);
    }

    @Benchmark
    public void source(Blackhole sink) {
        rows.flux().subscribe(sink::consume);
    }

    @Benchmark
    public void floor(Blackhole sink) {
        rows.flux().subscribe(new Floor(memory, sink));
    }
}
