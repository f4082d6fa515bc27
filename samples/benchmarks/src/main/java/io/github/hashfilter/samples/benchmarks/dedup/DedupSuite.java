package io.github.hashfilter.samples.benchmarks.dedup;

import static io.github.hashfilter.samples.benchmarks.dedup.Contender.CONCURRENT_HASH_MAP;
import static io.github.hashfilter.samples.benchmarks.dedup.Contender.DISTINCT;
import static io.github.hashfilter.samples.benchmarks.dedup.Contender.FASTUTIL;
import static io.github.hashfilter.samples.benchmarks.dedup.Contender.HASHFILTER;
import static io.github.hashfilter.samples.benchmarks.dedup.Contender.LINGERING;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.RANDOM_LONGS;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.RECORDS;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.SERIAL_LONGS;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.SHORT_TEXT;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.URLS;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.UUIDS;
import static io.github.hashfilter.samples.benchmarks.dedup.KeyShape.UUID_TEXT;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.samples.benchmarks.harness.Comparison;
import io.github.hashfilter.samples.benchmarks.harness.Plan;
import io.github.hashfilter.samples.benchmarks.harness.Trial;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The dedup tables. */
public final class DedupSuite {
    private static final int SMALL_ROWS = 100_000;
    private static final Contender[] BESIDE_DISTINCT = {HASHFILTER, DISTINCT};
    private static final Contender[] BESIDE_CONCURRENT_SET = {HASHFILTER, CONCURRENT_HASH_MAP};

    private DedupSuite() {}

    public static void keys(Plan plan) {
        Comparison table = besideSets(plan, "4M rows, 2M keys, from range and map: ns per row");
        for (KeyShape shape : KeyShape.values()) {
            rowOfShape(table, shape.label, shape, contender -> large("stream", shape, Source.RANGE, contender));
        }
        table.print();
    }

    public static void sources(Plan plan) {
        Comparison table = new Comparison(plan, "4M rows, 2M keys, by source: ns per row", "hashfilter", "distinct()");
        for (Source source : Source.values()) {
            if (source != Source.RANGE) {
                rowsOfSource(table, UUID_TEXT, source);
            }
        }
        rowsOfLists(table, UUID_TEXT);
        rowsOfSource(table, URLS, Source.POLLS);
        table.print();
    }

    /** A baseline that cannot linger runs with its default settings. */
    private static void rowsOfSource(Comparison table, KeyShape shape, Source source) {
        String work = shape.label + ", " + source.label;
        Trial byDefault = large("stream", shape, source, HASHFILTER);
        Trial lingering = large("stream", shape, source, LINGERING);
        Trial distinct = large("stream", shape, source, DISTINCT);
        table.row(work, byDefault, distinct);
        table.row(work + ", linger(2 ms)", lingering.ifLibraryHas(HashFilter.class, "linger", byDefault), distinct);
    }

    /** The lists, and after them the source that they should keep up with. */
    private static void rowsOfLists(Comparison table, KeyShape shape) {
        table.row(
                shape.label + ", polls as lists",
                large("lists", shape, Source.POLLS, HASHFILTER)
                        .ifLibraryHas(HashFilter.class, "filterBatchesRowwise", Trial.NONE),
                large("lists", shape, Source.POLLS, DISTINCT));
        table.row(
                shape.label + ", " + Source.RANGE.label, large("stream", shape, Source.RANGE, HASHFILTER), Trial.NONE);
    }

    public static void small(Plan plan) {
        Comparison table = new Comparison(plan, "100k rows: ns per row", "hashfilter", "distinct()");
        for (int keys : List.of(10_000, 50_000)) {
            for (KeyShape shape : List.of(UUID_TEXT, SHORT_TEXT, RANDOM_LONGS)) {
                table.row(
                        shape.label + ", " + keys / 1_000 + "k keys",
                        BESIDE_DISTINCT,
                        contender -> small("stream", shape, keys, contender));
            }
        }
        table.print();
    }

    public static void shared(Plan plan) {
        Comparison table =
                new Comparison(plan, "Subscriptions that share a set: ns per row", "hashfilter", "ConcurrentHashMap");
        for (KeyShape shape : List.of(UUID_TEXT, SHORT_TEXT)) {
            table.row(
                    shape.label + ", one row each, 10k keys",
                    BESIDE_CONCURRENT_SET,
                    contender -> small("subscriptionPerRow", shape, 10_000, contender));
        }
        table.row(
                "UUID text, one row each, 2M keys",
                BESIDE_CONCURRENT_SET,
                contender -> large("subscriptionPerRow", UUID_TEXT, Source.RANGE, contender));
        table.row(
                "UUID text, two threads, 2M keys",
                BESIDE_CONCURRENT_SET,
                contender -> large("twoThreads", UUID_TEXT, Source.RANGE, contender));
        table.print();
    }

    public static void once(Plan plan) {
        Comparison table =
                new Comparison(plan, "4M rows, 2M keys, work that ends at once: ns per row", "hashfilter", "By hand");
        for (KeyShape shape : List.of(UUID_TEXT, SHORT_TEXT)) {
            table.row(shape.label + ", processOnce", BESIDE_CONCURRENT_SET, once("rows", shape));
            table.row(
                    shape.label + ", runBatchOnce",
                    once("lists", shape).apply(HASHFILTER).ifLibraryHas(HashFilter.class, "runBatchOnce", Trial.NONE),
                    once("lists", shape).apply(CONCURRENT_HASH_MAP));
        }
        table.row("UUID text, a handler with a map", BESIDE_CONCURRENT_SET, once("subscribedRows", UUID_TEXT));
        table.row(
                "UUID text, processOnce on two threads",
                once("twoThreads", UUID_TEXT).apply(HASHFILTER),
                Trial.NONE);
        table.print();
    }

    private static Function<Contender, Trial> once(String method, KeyShape shape) {
        return contender ->
                Work.timePerRow(OnceWork.class, method, shape, Source.RANGE, contender, Rows.LARGE, Rows.LARGE / 2);
    }

    public static void memory(Plan plan) {
        Comparison table = besideSets(plan, "Heap bytes per key, averaged from 1M to 2M keys");
        for (KeyShape shape : List.of(RANDOM_LONGS, UUIDS, UUID_TEXT)) {
            rowOfShape(table, shape.label + ", all told", shape, contender -> heap("allTold", shape, contender));
        }
        for (KeyShape shape : List.of(SHORT_TEXT, URLS, RECORDS)) {
            rowOfShape(
                    table,
                    shape.label + ", beyond its own bytes",
                    shape,
                    contender -> heap("beyondOwnBytes", shape, contender));
        }
        table.print();
    }

    public static void live(Plan plan) {
        Comparison table = new Comparison(
                plan, "2M new keys of UUID text from a live source: a row's latency", "hashfilter", "distinct()");
        table.row("Median, ns", BESIDE_DISTINCT, latency("medianNanos"));
        table.row("99th percentile, ns", BESIDE_DISTINCT, latency("p99Nanos"));
        table.row("Longest, less collections, ms", BESIDE_DISTINCT, latency("longestOwnMillis"));
        table.row("Longest, ms", BESIDE_DISTINCT, latency("longestMillis"));
        table.print();
    }

    public static void floor(Plan plan) {
        Comparison table = new Comparison(
                plan,
                "4M rows, 2M keys, and the same with no set: ns per row",
                "hashfilter",
                "The floor",
                "The source");
        Map<String, ?> params = Map.of("shape", UUID_TEXT);
        table.row(
                UUID_TEXT.label,
                large("stream", UUID_TEXT, Source.RANGE, HASHFILTER),
                Trial.time(LeastWork.class, "floor", params),
                Trial.time(LeastWork.class, "source", params));
        table.print();
    }

    private static Comparison besideSets(Plan plan, String title) {
        return new Comparison(plan, title, "hashfilter", "distinct()", "LongOpenHashSet");
    }

    /** A row of {@link #besideSets}, with a dash for each who cannot take the shape. */
    private static void rowOfShape(Comparison table, String work, KeyShape shape, Function<Contender, Trial> trial) {
        Trial ours = trial.apply(HASHFILTER);
        table.row(
                work,
                shape == RECORDS ? ours.ifLibraryHas(KeyCodec.class, "record", Trial.NONE) : ours,
                trial.apply(DISTINCT),
                shape == RANDOM_LONGS || shape == SERIAL_LONGS ? trial.apply(FASTUTIL) : Trial.NONE);
    }

    private static Trial large(String method, KeyShape shape, Source source, Contender contender) {
        return Work.timePerRow(LargeDedup.class, method, shape, source, contender, Rows.LARGE, Rows.LARGE / 2);
    }

    private static Trial small(String method, KeyShape shape, int keys, Contender contender) {
        return Work.timePerRow(SmallDedup.class, method, shape, Source.RANGE, contender, SMALL_ROWS, keys);
    }

    private static Trial heap(String method, KeyShape shape, Contender contender) {
        return Trial.measured(SetMemory.class, method, Map.of("shape", shape, "contender", contender));
    }

    private static Function<Contender, Trial> latency(String counter) {
        return contender -> Trial.counter(LiveRows.class, "push", Map.of("contender", contender), counter);
    }
}
