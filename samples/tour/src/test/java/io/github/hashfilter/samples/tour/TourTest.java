package io.github.hashfilter.samples.tour;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class TourTest {
    private static List<String> tour(String... args) throws Throwable {
        return Printed.by(() -> assertThat(Tour.run(System.err, args)).isZero())
                .lines()
                .toList();
    }

    /** What one program prints, between its heading and the blank line. */
    private static List<String> linesOf(String name) throws Throwable {
        List<String> lines = tour(name);
        assertThat(lines.getFirst()).startsWith("== " + name + ": ");
        return lines.subList(1, lines.size() - 1);
    }

    @Test
    void eachOperatorShowsItsRowsAndItsSet() throws Throwable {
        assertThat(linesOf("operators"))
                .containsExactly(
                        "rows a b a c b, on a set that holds c",
                        "filterIn                    emits [c], leaves [c]",
                        "filterNotIn                 emits [a, b, a, b], leaves [c]",
                        "filterNotInAndUpdate        emits [a, b, a, b], leaves [a, b, c]",
                        "filterNotInAndUpdateRowwise emits [a, b], leaves [a, b, c]",
                        "update                      emits [], leaves [a, b, c]",
                        "updateChain                 emits [a, b, a, c, b], leaves [a, b, c]",
                        "updateBool                  emits [true, true, false, false, false], leaves [a, b, c]");
    }

    @Test
    void onlyTheBatchRulePassesRepeats() throws Throwable {
        assertThat(linesOf("batch"))
                .containsExactly(
                        "row-wise:            [a, b, c]",
                        "batch, one window:   [a, b, a, c, b]",
                        "batch, windows of 3: [a, b, a, c]");
    }

    @Test
    void laterStreamsPassOnlyNewKeys() throws Throwable {
        assertThat(linesOf("streams"))
                .containsExactly("[a, b] gives [a, b]", "[b, c] gives [c]", "[c, d] gives [d]", "the set holds 4 keys");
    }

    @Test
    void yieldingTasksAlternate() throws Throwable {
        assertThat(linesOf("yield"))
                .containsExactly(
                        "a1",
                        "b1",
                        "after tick 1: a is READY, b is READY",
                        "a2",
                        "b2",
                        "after tick 2: a is READY, b is READY",
                        "b3",
                        "after tick 3: a is COMPLETED, b is READY",
                        "after tick 4: a is COMPLETED, b is COMPLETED");
    }

    @Test
    void theConsumerGetsEveryItemBeforeTheClose() throws Throwable {
        assertThat(linesOf("channel"))
                .containsExactly(
                        "received a1",
                        "received a2",
                        "received a3",
                        "received b1",
                        "received b2",
                        "received b3",
                        "closed and drained",
                        "4 tasks completed");
    }

    @Test
    void theSelectServesBothChannelsInTimeOrder() throws Throwable {
        assertThat(linesOf("select"))
                .containsExactly(
                        "minute 3: tea",
                        "minute 5: egg",
                        "minute 6: tea",
                        "minute 6: no more tea",
                        "minute 10: egg",
                        "both are closed");
    }

    @Test
    void overlappingSendersGiveEachOrderOnce() throws Throwable {
        assertThat(linesOf("pipeline"))
                .containsExactly("2000 distinct orders", "FilterStats[rows=3000, passed=2000, rejected=1000]");
    }

    @Test
    void theDeadlockSaysWhoWaitsAndWhere() throws Throwable {
        assertThat(linesOf("deadlock"))
                .satisfiesExactly(
                        line -> assertThat(line).contains("2 unfinished"),
                        line -> assertThat(line).contains("ping", "WAITING on", "receive"),
                        line -> assertThat(line).contains("Deadlock.answer(Deadlock.java:"),
                        line -> assertThat(line).contains("pong", "WAITING on", "receive"),
                        line -> assertThat(line).contains("Deadlock.answer(Deadlock.java:"));
    }

    @Test
    void aScopesFailureCancelsItsOtherForkFirst() throws Throwable {
        assertThat(linesOf("scope"))
                .containsExactly(
                        "tea costs 3",
                        "stopped asking the far shop for saffron",
                        "the scope threw: the near shop has no saffron");
    }

    @Test
    void theSimulationCatchesTheHandWrittenGuardAlone() throws Throwable {
        assertThat(linesOf("race"))
                .satisfiesExactly(
                        line -> assertThat(line).matches("contains, then add: Seed \\d+ failed .*charged 2 times"),
                        line -> assertThat(line).contains("Simulation.replay("),
                        line -> assertThat(line).isEqualTo("runOnce: 100 runs passed"));
    }

    @Test
    void withNoArgumentEveryProgramRunsUnderItsSourceFile() throws Throwable {
        assertThat(tour().stream().filter(line -> line.startsWith("== ")))
                .hasSize(10)
                .allSatisfy(heading ->
                        assertThat(Path.of("../..", heading.split(": ", 2)[1])).isRegularFile());
    }

    @Test
    void anUnknownNameIsRefusedWithTheChoices() throws Throwable {
        String printed =
                Printed.by(() -> assertThat(Tour.run(System.out, "nothing")).isEqualTo(2));
        assertThat(printed).contains("'nothing'", "operators|batch").doesNotContain("==");
    }
}
