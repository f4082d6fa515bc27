package io.github.hashfilter.samples.benchmarks.dedup;

import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.SHORT_IDS;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.URLS;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.UUIDS;

import io.github.hashfilter.samples.benchmarks.harness.Jmh;
import io.github.hashfilter.samples.benchmarks.harness.Table;
import java.util.Map;

/** The dedup tables. */
public final class DedupSuite {
    private DedupSuite() {}

    public static void large(Jmh jmh) {
        Table table = table("10M rows, 5M keys: ns per row");
        table.compare("36 characters", timeOf(jmh, LargeDedup.class, "direct", UUIDS));
        table.compare("12 characters", timeOf(jmh, LargeDedup.class, "direct", SHORT_IDS));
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
