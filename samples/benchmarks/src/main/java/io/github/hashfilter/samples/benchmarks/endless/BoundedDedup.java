package io.github.hashfilter.samples.benchmarks.endless;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.samples.benchmarks.dedup.KeyShape;
import io.github.hashfilter.samples.benchmarks.dedup.Rows;
import io.github.hashfilter.samples.benchmarks.harness.Heap;
import io.github.hashfilter.samples.benchmarks.harness.LongBenchmark;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import reactor.core.publisher.Flux;

/** Two million keys through a set that keeps 800,000. */
@OperationsPerInvocation(Rows.LARGE)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class BoundedDedup extends LongBenchmark {
    @Param
    public KeyShape shape;

    @Param
    public Bound bound;

    @Param
    public Bound.Contender contender;

    private Rows<Object> rows;

    /** The heap that a pass leaves in its set, weighed outside the time. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Retained {
        public double mebibytes;
        private long before;
        private @Nullable Object set;

        @Setup(Level.Invocation)
        public void weighBefore() {
            before = Heap.usedWhileHolding();
        }

        @TearDown(Level.Invocation)
        public void weighAfter() {
            mebibytes = (Heap.usedWhileHolding(requireNonNull(set)) - before) / (double) (1 << 20);
            set = null;
        }
    }

    @Setup
    public void generate() {
        rows = Rows.withNearRepeats(shape, Rows.LARGE, Bound.LIVE_KEYS);
    }

    @Benchmark
    public void stream(Retained retained) {
        RowClock clock = new RowClock();
        Function<Flux<Object>, Flux<Object>> operator = bound.operator(contender, shape.codec(), clock);
        long passed = rows.flux()
                .doOnNext(row -> clock.countRow())
                .transform(operator)
                .count()
                .blockOptional()
                .orElseThrow();
        // Caffeine's size bound may evict a key before its repeat, which is then passed; no contender may lose a key.
        if (contender == Bound.Contender.HASHFILTER || passed < rows.keys()) {
            rows.expectEachKeyOnce(passed);
        }
        retained.set = operator;
    }
}
