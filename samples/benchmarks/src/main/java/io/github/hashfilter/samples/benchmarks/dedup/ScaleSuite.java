package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.samples.benchmarks.harness.BarChart;
import io.github.hashfilter.samples.benchmarks.harness.Jmh;
import io.github.hashfilter.samples.benchmarks.harness.Table;
import java.util.List;
import java.util.Map;

/** The cost of a row as the set grows. */
public final class ScaleSuite {
    private static final Contender[] CONTENDERS = {Contender.HASHFILTER, Contender.DISTINCT};

    private ScaleSuite() {}

    /** Prints the table, and returns it as a chart. */
    public static BarChart run(Jmh jmh) {
        String title = "Each key twice, 16 characters: ns per row";
        Table table = new Table(title + " (and times ours)", "Keys", "hashfilter", "distinct()");
        BarChart chart = new BarChart(title, "hashfilter", "distinct()");
        for (int keys : List.of(50_000, 500_000, 5_000_000, 50_000_000)) {
            String method = keys > LargeDedup.KEYS ? "once" : "repeated";
            double[] costs = jmh.inTurn(
                    contender -> jmh.score(ScaledDedup.class, method, Map.of("keys", keys, "contender", contender))
                            / ScaledDedup.rowsFor(keys),
                    CONTENDERS);
            String size = keys < 1_000_000 ? keys / 1_000 + "k" : keys / 1_000_000 + "M";
            table.compare(size, costs);
            chart.add(size + " keys", costs[0], costs[1]);
        }
        table.print();
        return chart;
    }
}
