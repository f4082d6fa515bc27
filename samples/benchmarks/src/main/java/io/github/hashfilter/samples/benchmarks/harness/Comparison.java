package io.github.hashfilter.samples.benchmarks.harness;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.openjdk.jmh.util.ListStatistics;

/** A table of costs: ours, then the same trial on the baseline if there is one, then the peers'. */
public final class Comparison {
    private record Cell(Trial trial, List<Jmh> rounds, ListStatistics results) {
        Cell(Trial trial, List<Jmh> rounds) {
            this(trial, rounds, new ListStatistics());
        }
    }

    private final Plan plan;
    private final Table table;

    public Comparison(Plan plan, String title, String ours, String... peers) {
        List<String> headings = new ArrayList<>(List.of("Work", ours));
        if (!plan.baselineRounds.isEmpty()) {
            headings.add(plan.baselineRounds.getFirst().library.name());
        }
        if (plan.withPeers) {
            headings.addAll(List.of(peers));
        }
        this.plan = plan;
        this.table = new Table(title + " (and times ours)", headings.toArray(String[]::new));
    }

    /**
     * Measures a row, and returns each column's median over its forks, or nothing if the plan leaves the row out. The
     * columns take turns, so that a change in the machine's speed hits all.
     */
    public double[] row(String work, Trial ours, Trial... peers) {
        if (!plan.chooses(work)) {
            return new double[0];
        }
        List<Cell> cells = new ArrayList<>(List.of(new Cell(ours, plan.rounds)));
        if (!plan.baselineRounds.isEmpty()) {
            cells.add(new Cell(ours, plan.baselineRounds));
        }
        if (plan.withPeers) {
            Arrays.stream(peers).forEach(peer -> cells.add(new Cell(peer, plan.rounds)));
        }
        for (int round = 0; round < plan.rounds.size(); round++) {
            for (Cell cell : cells) {
                cell.results.addValue(cell.trial.runOn(cell.rounds.get(round)));
            }
        }
        double[] costs = cells.stream()
                .mapToDouble(cell -> cell.results.getPercentile(50))
                .toArray();
        System.err.println(String.join(" | ", table.compare(work, costs)));
        return costs;
    }

    /** A row with a trial for each contender, of whom ours is the first. */
    public <C> void row(String work, C[] contenders, Function<C, Trial> trial) {
        row(
                work,
                trial.apply(contenders[0]),
                Arrays.stream(contenders).skip(1).map(trial).toArray(Trial[]::new));
    }

    public void print() {
        table.print();
    }
}
