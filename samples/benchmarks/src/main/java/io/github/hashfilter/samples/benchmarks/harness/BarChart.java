package io.github.hashfilter.samples.benchmarks.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Pairs of bars from zero, ours above a peer's, as SVG. The labels are the benchmark's own, so none is escaped. */
public final class BarChart {
    private static final String OURS = "#1f6feb";
    private static final String PEER = "#8c959f";
    private static final int WIDTH = 640;
    private static final int LEFT = 100;
    private static final int LONGEST_BAR = 470;
    private static final int BAR_HEIGHT = 18;
    private static final int TOP = 70;
    private static final int PAIR_HEIGHT = 52;

    private record Pair(String label, double ours, double peer) {}

    private final String title;
    private final String oursName;
    private final String peerName;
    private final List<Pair> pairs = new ArrayList<>();

    public BarChart(String title, String oursName, String peerName) {
        this.title = title;
        this.oursName = oursName;
        this.peerName = peerName;
    }

    public void add(String label, double ours, double peer) {
        pairs.add(new Pair(label, ours, peer));
    }

    public boolean isEmpty() {
        return pairs.isEmpty();
    }

    public String toSvg() {
        double most = pairs.stream()
                .mapToDouble(pair -> Math.max(pair.ours, pair.peer))
                .max()
                .orElseThrow();
        int height = TOP + PAIR_HEIGHT * pairs.size();
        StringBuilder svg = new StringBuilder(line(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='13'>",
                WIDTH, height));
        svg.append(line("<rect width='100%%' height='100%%' fill='white'/>"))
                .append(line("<text x='12' y='24' font-weight='bold'>%s</text>", title))
                .append(bar(LEFT, 38, BAR_HEIGHT, OURS, oursName))
                .append(bar(LEFT + 130, 38, BAR_HEIGHT, PEER, peerName));
        int y = TOP;
        for (Pair pair : pairs) {
            svg.append(line("<text x='12' y='%d'>%s</text>", y + BAR_HEIGHT + 5, pair.label))
                    .append(bar(LEFT, y, LONGEST_BAR * pair.ours / most, OURS, Table.number(pair.ours)))
                    .append(bar(
                            LEFT, y + BAR_HEIGHT + 1, LONGEST_BAR * pair.peer / most, PEER, Table.number(pair.peer)));
            y += PAIR_HEIGHT;
        }
        return svg.append(line("</svg>")).toString();
    }

    private static String bar(int x, int y, double length, String colour, String label) {
        return line("<rect x='%d' y='%d' width='%.0f' height='%d' fill='%s'/>", x, y, length, BAR_HEIGHT, colour)
                + line("<text x='%.0f' y='%d'>%s</text>", x + length + 6, y + 14, label);
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static String line(String format, Object... values) {
        return String.format(Locale.ROOT, format, values) + "\n";
    }
}
