package io.github.hashfilter.samples.benchmarks.endless;

import io.github.hashfilter.samples.benchmarks.harness.Jmh;
import io.github.hashfilter.samples.benchmarks.harness.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;

/** The tables for sets that forget, or are kept in a file. */
public final class EndlessSuite {
    private static final Map<Bound, String> NAMES = Map.of(
            Bound.MAXIMUM_SIZE,
            "maximumSize",
            Bound.FIRST_SEEN,
            "expireAfterFirstSeen",
            Bound.LAST_SEEN,
            "expireAfterLastSeen");

    private EndlessSuite() {}

    public static void bounded(Jmh jmh) {
        Table time = new Table(
                "10M rows, 5M keys of 36 characters, 2M live: ns per row (and times ours)",
                "Policy",
                "hashfilter",
                "Caffeine, upkeep inline",
                "Caffeine, upkeep on its pool");
        Table memory = new Table("The same: heap at the end, MiB (and times ours)", "Policy", "hashfilter", "Caffeine");
        Bound.Contender[] inline = {Bound.Contender.HASHFILTER, Bound.Contender.CAFFEINE_INLINE};
        for (Bound bound : Bound.values()) {
            String name = NAMES.getOrDefault(bound, bound.name());
            time.compare(
                    name,
                    jmh.inTurn(
                            contender -> jmh.score(
                                            BoundedDedup.class, "time", Map.of("bound", bound, "contender", contender))
                                    / BoundedDedup.ROWS,
                            Bound.Contender.values()));
            memory.compare(
                    name,
                    jmh.inTurn(
                            contender -> jmh.measured(
                                    BoundedDedup.class, "memory", Map.of("bound", bound, "contender", contender)),
                            inline));
        }
        time.print();
        memory.print();
    }

    public static void durable(Jmh jmh) {
        Table dedup = new Table(
                "10M rows, 5M keys: ns per row (and times ours)", "Work", "Durable set", "Plain set", "RocksDB");
        dedup.compare(
                "36 characters",
                jmh.inTurn(
                        method -> jmh.score(DurableDedup.class, method, Map.of()) / DurableDedup.ROWS,
                        new String[] {"durable", "plain", "rocksDb"}));
        dedup.print();
        Table reopening = new Table("5M keys: ns per key (and times reopening)", "Work", "Reopening", "Inserting");
        reopening.compare(
                "36 characters",
                jmh.inTurn(
                        method -> jmh.score(Reopening.class, method, Map.of()) / Reopening.KEYS,
                        new String[] {"reopen", "insert"}));
        reopening.print();
    }

    public static void endless(Jmh unused) {
        try {
            new LongRun().print();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
