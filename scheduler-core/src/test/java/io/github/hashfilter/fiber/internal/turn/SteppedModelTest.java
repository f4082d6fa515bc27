package io.github.hashfilter.fiber.internal.turn;

import static io.github.hashfilter.fiber.Fixtures.PATIENCE;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.SteppedScheduler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

/** Random programs, against a ready queue and a list of timers. A step of 0 yields; any other delays for that long. */
class SteppedModelTest {
    private record Turn(int task, int step, long time) {}

    @Property(tries = 200, seed = "20261221")
    void tasksRunInTheOrderOfAPlainQueue(
            @ForAll @Size(max = 6) List<@Size(max = 6) List<@IntRange(max = 3) Integer>> programs,
            @ForAll @IntRange(min = 1, max = 7) int places)
            throws Exception {
        List<Turn> turns = new ArrayList<>();
        try (SteppedScheduler scheduler =
                FiberScheduler.builder().virtualTime().maxConcurrency(places).stepped()) {
            for (int i = 0; i < programs.size(); i++) {
                int task = i;
                scheduler.spawn(() -> {
                    int step = 0;
                    turns.add(new Turn(task, step, scheduler.now(SECONDS)));
                    for (int seconds : programs.get(task)) {
                        Fiber.delay(Duration.ofSeconds(seconds));
                        turns.add(new Turn(task, ++step, scheduler.now(SECONDS)));
                    }
                });
            }
            assertThat(scheduler.run(PATIENCE)).isEqualTo(programs.size());
        }
        assertThat(turns).isEqualTo(model(programs, places));
    }

    private static List<Turn> model(List<List<Integer>> programs, int places) {
        List<Turn> turns = new ArrayList<>();
        Deque<Turn> ready = new ArrayDeque<>();
        TreeMap<Long, List<Turn>> timers = new TreeMap<>();
        int admitted = 0;
        while (admitted < Math.min(places, programs.size())) {
            ready.add(new Turn(admitted++, 0, 0));
        }
        while (!ready.isEmpty()) {
            Turn turn = ready.remove();
            turns.add(turn);
            List<Integer> program = programs.get(turn.task);
            if (turn.step < program.size()) {
                Turn next = new Turn(turn.task, turn.step + 1, turn.time + program.get(turn.step));
                if (next.time == turn.time) {
                    ready.add(next);
                } else {
                    timers.computeIfAbsent(next.time, due -> new ArrayList<>()).add(next);
                }
            } else if (admitted < programs.size()) {
                ready.add(new Turn(admitted++, 0, turn.time));
            }
            if (ready.isEmpty() && !timers.isEmpty()) {
                ready.addAll(timers.pollFirstEntry().getValue());
            }
        }
        return turns;
    }
}
