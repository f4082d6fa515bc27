package io.github.hashfilter.samples.benchmarks.endless;

import io.github.hashfilter.samples.benchmarks.dedup.KeyShape;
import io.github.hashfilter.samples.benchmarks.harness.Comparison;
import io.github.hashfilter.samples.benchmarks.harness.Plan;
import io.github.hashfilter.samples.benchmarks.harness.Trial;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The tables for sets that forget, or are kept in a file. */
public final class EndlessSuite {
    private static final List<KeyShape> SHAPES = List.of(KeyShape.UUID_TEXT, KeyShape.URLS);

    private EndlessSuite() {}

    public static void bounded(Plan plan) {
        Comparison time = new Comparison(plan, "4M rows, 2M keys, 800k live: ns per row", "hashfilter", "Caffeine");
        Comparison heap = new Comparison(plan, "The same: heap at the end, MiB", "hashfilter", "Caffeine");
        for (KeyShape shape : SHAPES) {
            for (Bound bound : Bound.values()) {
                String work = shape.label + ", " + bound.label;
                Bound.Contender[] contenders = {Bound.Contender.HASHFILTER, bound.bestCaffeine};
                Function<Bound.Contender, Map<String, ?>> params =
                        contender -> Map.of("shape", shape, "bound", bound, "contender", contender);
                time.row(work, contenders, params.andThen(each -> Trial.time(BoundedDedup.class, "stream", each)));
                heap.row(
                        work,
                        contenders,
                        params.andThen(each -> Trial.counter(BoundedDedup.class, "stream", each, "mebibytes")));
            }
        }
        time.print();
        heap.print();
    }

    public static void durable(Plan plan) {
        Comparison dedup = new Comparison(plan, "4M rows, 2M keys: ns per row", "Durable set", "Plain set");
        Comparison reopening = new Comparison(plan, "A file of 2M keys: ns per key", "hashfilter");
        for (KeyShape shape : SHAPES) {
            dedup.row(shape.label + ", durable", filling("durable", shape), filling("plain", shape));
            reopening.row(shape.label + ", reopening", Trial.time(Reopening.class, "reopen", Map.of("shape", shape)));
        }
        dedup.print();
        reopening.print();
    }

    public static void rocksDb(Plan plan) {
        Comparison table = new Comparison(plan, "4M rows, 2M keys: ns per row", "Durable set", "RocksDB");
        KeyShape shape = KeyShape.UUID_TEXT;
        table.row(shape.label, filling("durable", shape), filling("rocksDb", shape));
        table.print();
    }

    public static void endless(Plan plan) {
        try {
            if (plan.chooses("100M long keys")) {
                new LongRun().print();
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Trial filling(String method, KeyShape shape) {
        return Trial.time(DurableDedup.class, method, Map.of("shape", shape));
    }
}
