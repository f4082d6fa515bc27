package io.github.hashfilter.samples.benchmarks.harness;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The settings of benchmarks that fill a new, large set in each pass. JMH lets a pass finish, so every contender warms
 * up with at least one and is measured over whole ones, and the faster it is the more it gets. The rows and the largest
 * peer's set leave most of the heap free.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(jvmArgs = {"-Xms2g", "-Xmx2g"})
@Warmup(iterations = 1, time = 1200, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 1, time = 1800, timeUnit = TimeUnit.MILLISECONDS)
public abstract class LongBenchmark {
    @Setup
    public void touchHeap() {
        Heap.touchAll();
    }

    @Setup(Level.Invocation)
    public void collectLastSet() {
        System.gc();
    }
}
