package io.github.hashfilter.samples.benchmarks.postgres;

import io.github.hashfilter.samples.benchmarks.harness.Comparison;
import io.github.hashfilter.samples.benchmarks.harness.Plan;
import io.github.hashfilter.samples.benchmarks.harness.Trial;
import java.util.Map;

/** The PostgreSQL table. */
public final class PostgresSuite {
    private PostgresSuite() {}

    public static void run(Plan plan) {
        Comparison table = new Comparison(
                plan,
                "Microseconds per message, with a row written for each new one",
                "runBatchOnce",
                "Batch transaction by hand",
                "A transaction per message");
        row(table, "Lists of 500, all new", 0);
        row(table, "Lists of 500, a tenth resent", 10);
        table.print();
    }

    private static void row(Comparison table, String name, int resentPercent) {
        table.row(
                name,
                PostgresInbox.Way.values(),
                way -> Trial.time(PostgresInbox.class, "time", Map.of("way", way, "resentPercent", resentPercent))
                        .dividedBy(way.messages));
    }
}
