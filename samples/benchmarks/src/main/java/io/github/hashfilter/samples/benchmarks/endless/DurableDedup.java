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
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.rocksdb.RocksDBException;

/** Four million rows with two million keys, into a set that is on the disk by the end. */
@OperationsPerInvocation(Rows.LARGE)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class DurableDedup extends LongBenchmark {
    @Param
    public KeyShape shape;

    private Rows<Object> rows;
    private Scratch scratch;

    @Setup
    public void generate() {
        rows = Rows.of(shape, Rows.LARGE, Rows.LARGE / 2);
    }

    @Setup(Level.Invocation)
    public void createFolder() throws IOException {
        scratch = Scratch.create();
    }

    @TearDown(Level.Invocation)
    public void deleteFolder() throws IOException {
        scratch.close();
    }

    @Benchmark
    public long durable() throws IOException {
        try (DurableKeySet<Object> set =
                KeySet.builder(shape.codec()).open(scratch.folder().resolve("set"))) {
            return fill(set);
        }
    }

    @Benchmark
    public long plain() {
        return fill(KeySet.builder(shape.codec()).build());
    }

    /** Once, since it is native code and slow. */
    @Benchmark
    @BenchmarkMode(Mode.SingleShotTime)
    @Warmup(iterations = 0)
    @Measurement(iterations = 1)
    public long rocksDb() throws RocksDBException {
        try (RocksSet set = new RocksSet(scratch.folder())) {
            return rows.expectEachKeyOnce(rows.batches(256)
                    .map(set::insertAll)
                    .reduce(0L, Long::sum)
                    .blockOptional()
                    .orElseThrow());
        }
    }

    private long fill(KeySet<Object> set) {
        return rows.expectEachKeyOnce(rows.flux().transform(HashFilters.filterNotInAndUpdateRowwise(set)));
    }
}
