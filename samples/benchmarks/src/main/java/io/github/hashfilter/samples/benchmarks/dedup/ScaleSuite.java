package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.samples.benchmarks.harness.BarChart;
import io.github.hashfilter.samples.benchmarks.harness.Comparison;
import io.github.hashfilter.samples.benchmarks.harness.Plan;
import io.github.hashfilter.samples.benchmarks.harness.Trial;
import java.util.function.Function;

/** The cost of a row as the set grows. */
public final class ScaleSuite {
    private static final String TITLE = "Short text, each key twice: ns per row";

    private final BarChart chart = new BarChart(TITLE, "hashfilter", "distinct()");

    public void usual(Plan plan) {
        Comparison table = table(plan);
        row(table, "50k keys", SmallDedup.class, "stream", 50_000);
        row(table, "500k keys", SmallDedup.class, "stream", 500_000);
        row(table, "5M keys", LargeDedup.class, "larger", 5_000_000);
        table.print();
    }

    public void huge(Plan plan) {
        Comparison table = table(plan);
        row(table, "50M keys", LargeDedup.class, "huge", 50_000_000);
        table.print();
    }

    /** The rows that have run, if their peer ran too. */
    public BarChart chart() {
        return chart;
    }

    private static Comparison table(Plan plan) {
        return new Comparison(plan, TITLE, "hashfilter", "distinct()");
    }

    private void row(Comparison table, String size, Class<?> benchmark, String method, int keys) {
        Function<Contender, Trial> trial = contender ->
                Work.timePerRow(benchmark, method, KeyShape.SHORT_TEXT, Source.RANGE, contender, 2 * keys, keys);
        double[] costs = table.row(size, trial.apply(Contender.HASHFILTER), trial.apply(Contender.DISTINCT));
        if (costs.length > 1) {
            chart.add(size, costs[0], costs[costs.length - 1]);
        }
    }
}
