package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.samples.benchmarks.harness.LongBenchmark;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/** Each key twice, into a new set, at several sizes. A small one is filled again and again. */
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class ScaledDedup extends LongBenchmark {
    @Param("50000")
    public int keys;

    @Param
    public Contender contender;

    private Rows rows;

    /** How many rows one measurement covers. */
    static int rowsFor(int keys) {
        return Math.max(2 * keys, LargeDedup.ROWS);
    }

    @Setup
    public void generate() {
        rows = new Rows(KeyShape.HEX_IDS, 2 * keys, keys);
    }

    @Benchmark
    public long repeated() {
        long passed = 0;
        for (int done = 0; done < rowsFor(keys); done += rows.size()) {
            passed += rows.expectEachKeyOnce(rows.flux().transform(contender.operator()));
        }
        return passed;
    }

    /** For a size that takes a peer minutes and most of this heap. */
    @Benchmark
    @Fork(jvmArgs = {"-Xms12g", "-Xmx12g"})
    @Warmup(iterations = 0)
    @Measurement(iterations = 1)
    public long once() {
        return repeated();
    }
}
