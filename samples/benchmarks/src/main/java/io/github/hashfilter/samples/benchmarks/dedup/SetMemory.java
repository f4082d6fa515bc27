package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.samples.benchmarks.harness.Heap;
import io.github.hashfilter.samples.benchmarks.harness.Measured;
import io.github.hashfilter.samples.benchmarks.harness.OneShotBenchmark;
import java.util.function.Predicate;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;

/**
 * The heap that a set holds for a key. That depends on how lately the set grew, so it is averaged over a doubling, in
 * steps of equal ratio.
 */
@Fork(jvmArgs = {"-Xms1g", "-Xmx1g"})
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class SetMemory extends OneShotBenchmark {
    private static final int KEYS = 2_000_000;
    private static final int STEPS = 12;

    @Param
    public KeyShape shape;

    @Param
    public Contender contender;

    @Benchmark
    public void allTold(Measured result) {
        result.value = bytesPerKey(Rows.of(shape, KEYS, KEYS));
    }

    @Benchmark
    public void beyondOwnBytes(Measured result) {
        Rows<Object> rows = Rows.of(shape, KEYS, KEYS);
        result.value = bytesPerKey(rows) - rows.meanKeyBytes();
    }

    private double bytesPerKey(Rows<Object> rows) {
        // What the classes keep once they are loaded is not the set's.
        boolean unused = contender.insertion(shape).test(rows.get(0));
        long before = Heap.usedWhileHolding(rows);
        Predicate<Object> isNew = contender.insertion(shape);
        long passed = 0;
        double sum = 0;
        int row = 0;
        for (int step = 1; step <= STEPS; step++) {
            for (long end = Math.round(KEYS * Math.pow(2, (double) step / STEPS - 1)); row < end; row++) {
                passed += isNew.test(rows.get(row)) ? 1 : 0;
            }
            sum += (double) (Heap.usedWhileHolding(rows, isNew) - before) / row;
        }
        rows.expectEachKeyOnce(passed);
        return sum / STEPS;
    }
}
