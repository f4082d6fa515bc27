package io.github.hashfilter.samples.benchmarks.dedup;

import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.SHORT_IDS;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.URLS;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.UUIDS;

import io.github.hashfilter.samples.benchmarks.harness.Jmh;
import io.github.hashfilter.samples.benchmarks.harness.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** The dedup tables. */
public final class DedupSuite {
    private DedupSuite() {}

    public static void large(Jmh jmh) {
        Table table = table("10M rows, 5M keys: ns per row");
        Table floor = new Table(
                "The same rows with no set: ns per row",
                "Work",
                "The source alone",
                "The floor",
                "hashfilter over the floor");
        direct(jmh, "36 characters", UUIDS, table, floor);
        direct(jmh, "12 characters", SHORT_IDS, table, floor);
        double[] shared = jmh.inTurn(
                contender -> jmh.score(LargeDedup.class, "twoThreads", params(UUIDS, contender)),
                new Contender[] {Contender.HASHFILTER, Contender.CONCURRENT_HASH_MAP});
        table.row(
                "36 characters, two threads on one set",
                Table.number(shared[0]),
                "-",
                Table.versus(shared[1], shared[0]),
                "-");
        table.print();
        floor.print();
    }

    private static void direct(Jmh jmh, String work, KeyShape shape, Table peers, Table floor) {
        double[] least = jmh.scores(LeastWork.class, Map.of("shape", shape), "source", "floor");
        double[] costs = timeOf(jmh, LargeDedup.class, "direct", shape);
        peers.compare(work, costs);
        floor.row(work, Table.number(least[0]), Table.number(least[1]), Table.number(costs[0] / least[1]) + "x");
    }

    public static void live(Jmh jmh) {
        List<ToDoubleFunction<String>> results = Arrays.stream(Contender.values())
                .map(contender -> jmh.counters(LiveRows.class, "push", Map.of("contender", contender)))
                .toList();
        Function<String, double[]> each = name -> results.stream()
                .mapToDouble(result -> result.applyAsDouble(name))
                .toArray();
        Table table = table("5M new keys of 36 characters from a live source: a row's latency");
        table.compare("Median, ns", each.apply("medianNanos"));
        table.compare("99th percentile, ns", each.apply("p99Nanos"));
        table.compare("Longest, less collections, ms", each.apply("longestOwnMillis"));
        table.compare("Longest, ms", each.apply("longestMillis"));
        table.print();
    }

    public static void shapes(Jmh jmh) {
        Table table = table("10M rows, 5M keys, other sources and keys: ns per row");
        table.compare("36 characters, behind hide()", timeOf(jmh, LargeDedup.class, "hidden", UUIDS));
        table.compare("URLs of mixed length", timeOf(jmh, LargeDedup.class, "direct", URLS));
        table.compare("36 characters, behind publishOn", timeOf(jmh, LargeDedup.class, "publishOn", UUIDS));
        table.compare("36 characters, lists of " + LargeDedup.BATCH, timeOf(jmh, LargeDedup.class, "batches", UUIDS));
        table.print();
    }

    public static void small(Jmh jmh) {
        Table table = table("100k rows, 10k keys: ns per row");
        table.compare("36 characters", timeOf(jmh, SmallDedup.class, "direct", UUIDS));
        table.compare("12 characters", timeOf(jmh, SmallDedup.class, "direct", SHORT_IDS));
        table.print();
    }

    public static void memory(Jmh jmh) {
        Table table = table("5M keys: heap bytes per key, beyond the key's own");
        table.compare("36 characters", memoryOf(jmh, UUIDS));
        table.compare("12 characters", memoryOf(jmh, SHORT_IDS));
        table.print();
    }

    private static Table table(String title) {
        return new Table(
                title + " (and times ours)", "Work", "hashfilter", "distinct()", "ConcurrentHashMap", "fastutil");
    }

    private static double[] timeOf(Jmh jmh, Class<?> benchmark, String method, KeyShape shape) {
        return jmh.inTurn(contender -> jmh.score(benchmark, method, params(shape, contender)), Contender.values());
    }

    private static double[] memoryOf(Jmh jmh, KeyShape shape) {
        return jmh.inTurn(
                contender -> jmh.measured(SetMemory.class, "fill", params(shape, contender)), Contender.values());
    }

    private static Map<String, ?> params(KeyShape shape, Contender contender) {
        return Map.of("shape", shape, "contender", contender);
    }
}
