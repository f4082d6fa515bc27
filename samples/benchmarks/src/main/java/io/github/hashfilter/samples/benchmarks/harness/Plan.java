package io.github.hashfilter.samples.benchmarks.harness;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What to run of one suite, and how often. Its tables share their forks. */
public final class Plan {
    /** A round for each fork. */
    final List<Jmh> rounds;
    /** Empty if there is no baseline. */
    final List<Jmh> baselineRounds;

    final boolean withPeers;
    private final Pattern rows;
    private boolean choseAny;

    public Plan(int forks, @Nullable Library baseline, Pattern rows, boolean withPeers) {
        this.rounds = roundsOn(Library.CURRENT, forks);
        this.baselineRounds = baseline == null ? List.of() : roundsOn(baseline, forks);
        this.rows = rows;
        this.withPeers = withPeers;
    }

    private static List<Jmh> roundsOn(Library library, int forks) {
        return Stream.generate(() -> new Jmh(library)).limit(forks).toList();
    }

    /** Whether to run the row of this name. */
    public boolean chooses(String row) {
        boolean chosen = rows.matcher(row).find();
        choseAny |= chosen;
        return chosen;
    }

    public boolean choseAny() {
        return choseAny;
    }
}
