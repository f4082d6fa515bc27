package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.samples.benchmarks.harness.LongBenchmark;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import reactor.core.publisher.Sinks;

/** New keys pushed one at a time, each timed from its source to the subscriber. The slowest met the set's growth. */
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class LiveRows extends LongBenchmark {
    private static final int KEYS = 2_000_000;
    /** No collection is shorter, so the collectors need not be asked about a quicker row. */
    private static final long SLOW_NANOS = 100_000;

    @Param
    public Contender contender;

    private Rows<Object> rows;
    private long arrival;

    /** The results. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Latency {
        public double medianNanos;
        public double p99Nanos;
        public double longestOwnMillis;
        public double longestMillis;
    }

    @Setup
    public void generate() {
        rows = Rows.of(KeyShape.UUID_TEXT, KEYS, KEYS);
    }

    @Benchmark
    public void push(Latency result) {
        Sinks.Many<Object> source = Sinks.unsafe().many().multicast().directBestEffort();
        source.asFlux().transform(contender.operator(KeyShape.UUID_TEXT)).subscribe(row -> arrival = System.nanoTime());
        long[] nanos = new long[rows.size()];
        long longestOwn = 0;
        long collected = nanosCollecting();
        long previous = System.nanoTime();
        for (int i = 0; i < nanos.length; i++) {
            Object row = rows.get(i);
            long departure = System.nanoTime();
            source.tryEmitNext(row).orThrow();
            nanos[i] = arrival - departure;
            if (nanos[i] < 0) {
                throw new IllegalStateException("Row " + i + " did not come out within its own onNext");
            }
            long collectedNow = arrival - previous > SLOW_NANOS ? nanosCollecting() : collected;
            longestOwn = Math.max(longestOwn, nanos[i] - (collectedNow - collected));
            collected = collectedNow;
            previous = arrival;
        }
        Arrays.sort(nanos);
        result.medianNanos = (double) nanos[nanos.length / 2];
        result.p99Nanos = (double) nanos[nanos.length / 100 * 99];
        result.longestOwnMillis = longestOwn / 1e6;
        result.longestMillis = nanos[nanos.length - 1] / 1e6;
    }

    /** To the millisecond. */
    private static long nanosCollecting() {
        return 1_000_000
                * ManagementFactory.getGarbageCollectorMXBeans().stream()
                        .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                        .sum();
    }
}
