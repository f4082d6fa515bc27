package io.github.hashfilter.fiber;

import static io.github.hashfilter.fiber.Fixtures.until;
import static io.github.hashfilter.fiber.TaskState.CANCELLED;
import static io.github.hashfilter.fiber.TaskState.WAITING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Gives each test a scheduler in each mode, and fails it if a failure goes unclaimed. */
@ParameterizedClass
@EnumSource(Mode.class)
@Timeout(20)
public abstract class InEveryMode {
    protected final BlockingQueue<Throwable> failures = new LinkedBlockingQueue<>();
    protected final List<Object> log = new CopyOnWriteArrayList<>();

    @Parameter
    protected Mode mode;

    protected FiberScheduler scheduler;

    @BeforeEach
    void start() {
        scheduler = mode.start(builder());
    }

    @AfterEach
    @Timeout(10)
    void close() {
        scheduler.close();
        assertThat(scheduler.taskCount()).isZero();
        assertThat(failures).isEmpty();
    }

    protected FiberScheduler.Builder builder() {
        return FiberScheduler.builder().onError(failures::add);
    }

    protected void limitTo(int fibers) {
        scheduler.close();
        scheduler = mode.start(builder().maxConcurrency(fibers));
    }

    protected TaskHandle spawnUntilWaiting(FiberTask body) {
        TaskHandle task = scheduler.spawn(body);
        until(() -> task.state() == WAITING);
        return task;
    }

    protected static void assertEndsCancelled(TaskHandle task) {
        assertThatThrownBy(task::join).isInstanceOf(CancellationException.class);
        assertThat(task.state()).isEqualTo(CANCELLED);
    }
}
