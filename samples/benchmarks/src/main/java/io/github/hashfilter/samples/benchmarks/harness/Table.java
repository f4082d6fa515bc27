package io.github.hashfilter.samples.benchmarks.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A Markdown table, padded so that it also reads well on a terminal. */
public final class Table {
    private final String title;
    private final List<List<String>> rows = new ArrayList<>();

    public Table(String title, String... headings) {
        this.title = title;
        row(headings);
    }

    public static String number(double value) {
        return String.format(Locale.ROOT, Math.abs(value) < 100 ? "%.1f" : "%,.0f", value);
    }

    /** A peer's cost, and how many times ours it is unless ours rounds to nothing. */
    private static String versus(double peer, double ours) {
        if (Double.isNaN(peer)) {
            return "-";
        }
        return number(peer) + (ours < 0.05 ? "" : String.format(Locale.ROOT, " (%.2fx)", peer / ours));
    }

    public void row(String... cells) {
        rows.add(List.of(cells));
    }

    /** Adds a row of costs, ours first, and their ratios. Returns its cells. */
    List<String> compare(String work, double... costs) {
        List<String> cells = new ArrayList<>(List.of(work, number(costs[0])));
        for (int i = 1; i < costs.length; i++) {
            cells.add(versus(costs[i], costs[0]));
        }
        rows.add(cells);
        return cells;
    }

    /** Prints nothing if there are only headings. */
    public void print() {
        if (rows.size() == 1) {
            return;
        }
        System.out.println("\n" + title + "\n");
        System.out.println(line(rows.get(0), ' '));
        System.out.println(line(rows.get(0).stream().map(heading -> "").toList(), '-'));
        rows.stream().skip(1).forEach(row -> System.out.println(line(row, ' ')));
    }

    private String line(List<String> cells, char padding) {
        return IntStream.range(0, cells.size())
                .mapToObj(i -> cells.get(i)
                        + String.valueOf(padding).repeat(width(i) - cells.get(i).length()))
                .collect(Collectors.joining(" | ", "| ", " |"));
    }

    private int width(int column) {
        return rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0);
    }
}
