package io.github.hashfilter.fiber.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.SteppedScheduler;
import io.github.hashfilter.fiber.TaskHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TaskTableTest {
    @Test
    void itHoldsExactlyTheUnfinishedTasksInAnyOrderOfEnding() {
        Random chance = new Random(1);
        List<TaskHandle> tasks = new ArrayList<>();
        try (SteppedScheduler scheduler = FiberScheduler.stepped()) {
            for (int step = 0; step < 500; step++) {
                if (tasks.isEmpty() || chance.nextInt(4) == 0) {
                    tasks.add(scheduler.spawn(() -> {}));
                } else {
                    tasks.get(chance.nextInt(tasks.size())).cancel();
                }
                assertThat(tasks)
                        .allMatch(task -> scheduler.taskState(task.id()).isEmpty() == task.isFinished());
                assertThat(tasks).filteredOn(task -> !task.isFinished()).hasSize(scheduler.taskCount());
            }
            assertThat(scheduler.taskState(-1)).isEmpty();
        }
    }
}
