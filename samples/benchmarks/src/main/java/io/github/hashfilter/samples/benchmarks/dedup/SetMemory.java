package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.samples.benchmarks.harness.Heap;
import io.github.hashfilter.samples.benchmarks.harness.Measured;
import io.github.hashfilter.samples.benchmarks.harness.OneShotBenchmark;
import java.util.function.Consumer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;

/** The heap that a set of five million keys holds, beyond the keys' own bytes. */
@Fork(jvmArgs = "-Xmx4g")
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class SetMemory extends OneShotBenchmark {
    @Param
    public KeyShape shape;

    @Param
    public Contender contender;

    @Benchmark
    public void fill(Measured result) {
        Rows rows = new Rows(shape, LargeDedup.KEYS, LargeDedup.KEYS);
        long before = Heap.usedWhileHolding(rows);
        Consumer<String> set =
                contender == Contender.HASHFILTER ? StringHashSet.create()::insert : contender.peerSet()::add;
        for (int row = 0; row < rows.size(); row++) {
            set.accept(rows.get(row));
        }
        result.value = (double) (Heap.usedWhileHolding(rows, set) - before) / rows.size() - rows.meanKeyBytes();
    }
}
