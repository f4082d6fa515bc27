package io.github.hashfilter.samples.benchmarks.endless;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.HashFilters;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.samples.benchmarks.dedup.KeyShape;
import io.github.hashfilter.samples.benchmarks.dedup.Rows;
import io.github.hashfilter.samples.benchmarks.harness.LongBenchmark;
import io.github.hashfilter.samples.benchmarks.harness.Scratch;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** Reading two million keys back from a file. */
@OperationsPerInvocation(Reopening.KEYS)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class Reopening extends LongBenchmark {
    static final int KEYS = 2_000_000;

    @Param
    public KeyShape shape;

    private Rows<Object> rows;
    private Scratch saved;

    @Setup
    public void save() throws IOException {
        rows = Rows.of(shape, KEYS, KEYS);
        saved = Scratch.create();
        try (DurableKeySet<Object> set = open()) {
            rows.expectEachKeyOnce(rows.flux().transform(HashFilters.filterNotInAndUpdateRowwise(set)));
        }
    }

    @TearDown
    public void delete() throws IOException {
        saved.close();
    }

    @Benchmark
    public long reopen() throws IOException {
        try (DurableKeySet<Object> set = open()) {
            return rows.expectEachKeyOnce(set.size());
        }
    }

    private DurableKeySet<Object> open() throws IOException {
        return KeySet.builder(shape.codec()).open(saved.folder().resolve("set"));
    }
}
