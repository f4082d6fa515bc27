package io.github.hashfilter.fiber.internal.turn;

import static java.util.concurrent.TimeUnit.HOURS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.Select;
import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.FiberTask;
import io.github.hashfilter.fiber.Fixtures;
import io.github.hashfilter.fiber.SteppedScheduler;
import io.github.hashfilter.fiber.TaskHandle;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import reactor.core.scheduler.Scheduler;

@Timeout(60)
class ShuffleTest {
    private static String trace(long seed, BiConsumer<FiberScheduler, StringBuilder> program)
            throws InterruptedException {
        StringBuilder trace = new StringBuilder();
        try (SteppedScheduler scheduler = FiberScheduler.builder().shuffle(seed).stepped()) {
            program.accept(scheduler, trace);
            scheduler.run();
        }
        return trace.toString();
    }

    private static Set<String> traces(BiConsumer<FiberScheduler, StringBuilder> program) throws InterruptedException {
        Set<String> traces = new HashSet<>();
        for (int seed = 0; seed < 60; seed++) {
            traces.add(trace(seed, program));
        }
        return traces;
    }

    private static TaskHandle yielder(FiberScheduler scheduler, StringBuilder trace, char name, int turns) {
        return scheduler.spawn(() -> {
            for (int i = 0; i < turns; i++) {
                trace.append(name);
                Fiber.yield();
            }
        });
    }

    /** Users keep seeds in their tests, so the order that a seed gives must stay. */
    @Test
    void aSeedGivesOneOrderEverywhere() throws Exception {
        assertThat(trace(42, (scheduler, trace) -> "abc".chars().forEach(c -> yielder(scheduler, trace, (char) c, 5))))
                .isEqualTo("bbacbbcaabcccaa");
    }

    @Test
    void aRunReachesEveryOrderOfTwoTasks() throws Exception {
        assertThat(traces((scheduler, trace) -> {
                    yielder(scheduler, trace, 'a', 2);
                    yielder(scheduler, trace, 'b', 2);
                }))
                .containsOnly("aabb", "abab", "abba", "baab", "baba", "bbaa");
    }

    @Test
    void aWorkersTasksStayInOrderWithOthersBetweenThem() throws Exception {
        assertThat(traces((scheduler, trace) -> {
                    Scheduler.Worker worker = scheduler.createWorker();
                    worker.schedule(() -> trace.append(1));
                    worker.schedule(() -> trace.append(2));
                    scheduler.schedule(() -> trace.append('x'));
                }))
                .containsOnly("x12", "1x2", "12x");
    }

    /** Or the first timer's task would begin while the driver's thread still fires the others. */
    @Test
    void theTurnOfACancelledTaskDoesNotGoToALaterTimer() throws Exception {
        Set<String> orders = new HashSet<>();
        for (int seed = 0; seed < 20; seed++) {
            StringBuilder trace = new StringBuilder();
            try (SteppedScheduler scheduler =
                    FiberScheduler.builder().virtualTime().shuffle(seed).stepped()) {
                scheduler.schedule(() -> trace.append('a'), 1, HOURS);
                scheduler.schedule(() -> trace.append('b'), 1, HOURS);
                List<TaskHandle> rivals = new ArrayList<>();
                for (int i = 0; i < 2; i++) {
                    rivals.add(scheduler.spawn(() -> rivals.forEach(TaskHandle::cancel)));
                }
                scheduler.run();
            }
            orders.add(trace.toString());
        }
        assertThat(orders).containsOnly("ab", "ba");
    }

    @Test
    void aSelectsChoiceComesFromTheSeed() throws Exception {
        assertThat(traces((scheduler, trace) -> scheduler.spawn(() -> {
                    Channel<String> left = Channel.bounded(1);
                    Channel<String> right = Channel.bounded(1);
                    left.send("left");
                    right.send("right");
                    Select.of(left.onReceive(trace::append), right.onReceive(trace::append))
                            .await();
                })))
                .containsOnly("left", "right");
    }

    @Test
    void aTickStillGivesEachReadyTaskOneTurn() throws Exception {
        StringBuilder trace = new StringBuilder();
        Set<String> orders = new HashSet<>();
        try (SteppedScheduler scheduler = FiberScheduler.builder().shuffle(7).stepped()) {
            List<TaskHandle> tasks = new ArrayList<>();
            "abcd".chars().forEach(name -> tasks.add(yielder(scheduler, trace, (char) name, 100)));
            tasks.get(1).cancel();
            for (int tick = 0; tick < 100; tick++) {
                scheduler.tick();
                orders.add(trace.toString());
                trace.setLength(0);
            }
        }
        assertThat(orders).containsOnly("acd", "adc", "cad", "cda", "dac", "dca");
    }

    @Test
    void aShutdownOfDelayedTasksThatWaitRepeats() throws Exception {
        Set<String> orders = new HashSet<>();
        for (int run = 0; run < 10; run++) {
            StringBuilder trace = new StringBuilder();
            try (SteppedScheduler scheduler =
                    FiberScheduler.builder().virtualTime().shuffle(1).stepped()) {
                for (char name : "abcde".toCharArray()) {
                    FiberTask waiter = () -> {
                        try {
                            Fixtures.waitForever();
                        } finally {
                            trace.append(name);
                        }
                    };
                    scheduler.schedule(Fixtures.unchecked(waiter), 1, TimeUnit.HOURS);
                }
                scheduler.advanceTimeBy(Fixtures.HOUR);
                scheduler.tick();
                // From a fiber, as any part of a program that is to repeat.
                scheduler.spawn(scheduler::dispose);
                scheduler.tick();
            }
            orders.add(trace.toString());
        }
        assertThat(orders).singleElement().asString().hasSize(5);
    }

    @Test
    void onlyASteppedSchedulerIsShuffled() {
        FiberScheduler.Builder builder = FiberScheduler.builder().shuffle(1);
        assertThatThrownBy(builder::parallel).hasMessage("Only a stepped scheduler can be shuffled");
        assertThatThrownBy(builder::cooperative).hasMessage("Only a stepped scheduler can be shuffled");
    }
}
