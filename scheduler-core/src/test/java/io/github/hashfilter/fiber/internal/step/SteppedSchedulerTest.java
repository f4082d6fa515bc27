package io.github.hashfilter.fiber.internal.step;

import static io.github.hashfilter.fiber.Fixtures.HOUR;
import static io.github.hashfilter.fiber.Fixtures.PATIENCE;
import static io.github.hashfilter.fiber.Fixtures.waitForever;
import static io.github.hashfilter.fiber.TaskState.CANCELLED;
import static io.github.hashfilter.fiber.TaskState.READY;
import static io.github.hashfilter.fiber.TaskState.WAITING;
import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.ChannelStatus;
import io.github.hashfilter.channel.Select;
import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.SteppedScheduler;
import io.github.hashfilter.fiber.TaskHandle;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

@Timeout(30)
class SteppedSchedulerTest {
    @AutoClose
    private final SteppedScheduler scheduler =
            FiberScheduler.builder().virtualTime().stepped();

    private final List<Object> log = new ArrayList<>();

    @Test
    void eachTickGivesOneTurnToThoseThatAreReady() throws Exception {
        TaskHandle first = scheduler.spawn(() -> {
            log.add(1);
            Fiber.yield();
            log.add(3);
        });
        scheduler.spawn(() -> log.add(scheduler.isRunning() ? 2 : -2));
        assertThat(scheduler.readyCount()).isEqualTo(2);
        assertThat(scheduler.isRunning()).isFalse();
        assertThat(scheduler.tick()).isTrue();
        assertThat(log).containsExactly(1, 2);
        assertThat(first.state()).isEqualTo(READY);
        assertThat(scheduler.tick()).isFalse();
        assertThat(log).containsExactly(1, 2, 3);
    }

    @Test
    void aTaskCancelledBeforeItsFirstTurnNeverRuns() throws Exception {
        TaskHandle task = scheduler.spawn(() -> log.add("ran"));
        assertThat(task.cancel()).isTrue();
        assertThat(task.state()).isEqualTo(CANCELLED);
        assertThat(scheduler.run()).isZero();
        assertThat(log).isEmpty();
    }

    @Test
    void aWorkersTurnCoversOnlyTheTasksQueuedWhenItBegan() throws Exception {
        Scheduler.Worker worker = scheduler.createWorker();
        worker.schedule(() -> worker.schedule(() -> log.add("later")));
        worker.schedule(() -> log.add("queued"));
        scheduler.spawn(() -> log.add("other"));
        scheduler.run();
        assertThat(log).containsExactly("queued", "other", "later");
    }

    @Test
    void aDelayEndsExactlyWhenTimeReachesIt() throws Exception {
        TaskHandle task = scheduler.spawn(() -> Fiber.delay(HOUR));
        scheduler.tick();
        scheduler.advanceTimeBy(HOUR.minusNanos(1));
        assertThat(task.state()).isEqualTo(WAITING);
        scheduler.advanceTimeBy(Duration.ofNanos(1));
        assertThat(task.state()).isEqualTo(READY);
        assertThat(scheduler.tick()).isFalse();
    }

    @Test
    void runJumpsFromTimerToTimer() throws Exception {
        scheduler.schedulePeriodically(() -> log.add(scheduler.now(DAYS)), 1, 2, DAYS);
        scheduler.spawn(
                () -> log.add(Channel.bounded(1).receive(Duration.ofDays(6)).status()));
        scheduler.run();
        assertThat(log).containsExactly(1L, 3L, 5L, ChannelStatus.WOULD_BLOCK);
    }

    @Test
    void timeStandsStillDuringABlockingCall() throws Exception {
        scheduler.schedule(() -> log.add("timer"), 1, NANOSECONDS);
        scheduler.spawn(() ->
                log.add(Fiber.blocking(() -> Mono.delay(Duration.ofMillis(10)).block())));
        scheduler.run();
        assertThat(log).containsExactly(0L, "timer");
    }

    @Test
    void aTimerBeyondTheEndOfTimeNeverFires() throws Exception {
        scheduler.schedule(() -> log.add("fired"), Long.MAX_VALUE, DAYS);
        assertThatThrownBy(() -> scheduler.run(Duration.ofMillis(20))).isInstanceOf(TimeoutException.class);
        assertThat(scheduler.now(NANOSECONDS)).isZero();
    }

    @Test
    void closeMovesTimeForACleanUpThatWaits() throws Exception {
        scheduler.spawn(() -> {
            try {
                waitForever();
            } finally {
                Fiber.delay(HOUR);
                log.add("cleaned up");
            }
        });
        scheduler.tick();
        scheduler.close();
        assertThat(log).containsExactly("cleaned up");
    }

    @Test
    void theListenerOfATaskThatNeverBeganMayClose() {
        TaskHandle task = scheduler.spawn(() -> {});
        task.completion().subscribe(null, error -> {
            scheduler.close();
            log.add(Thread.currentThread().isInterrupted());
        });
        task.cancel();
        assertThat(log).containsExactly(false);
    }

    @Test
    void runCompletesAGracefulShutdownThatFoundAPeriodicTaskQueued() throws Exception {
        scheduler.schedulePeriodically(() -> {}, 0, 1, DAYS);
        CompletableFuture<Void> shutdown = scheduler.disposeGracefully().toFuture();
        scheduler.run();
        assertThat(shutdown).succeedsWithin(PATIENCE);
    }

    @Test
    void misuseNamesItsCause() {
        assertThatThrownBy(Fiber::current).hasMessageContaining("inside a fiber");
        assertThatThrownBy(() -> Fiber.delay(HOUR)).hasMessageContaining("inside a fiber");
        assertThatThrownBy(() -> scheduler.spawn(null)).hasMessage("task");
        assertThatThrownBy(() -> scheduler.advanceTimeBy(HOUR.negated())).hasMessageContaining("cannot go back");
        assertThatThrownBy(() -> FiberScheduler.stepped().advanceTimeBy(HOUR)).hasMessageContaining("virtualTime()");
        assertThatThrownBy(FiberScheduler.builder().virtualTime()::parallel).hasMessageContaining("Only a stepped");
        assertThatThrownBy(() -> FiberScheduler.builder().maxConcurrency(0)).hasMessageContaining("at least 1");
    }

    @Test
    void aProgramWithChannelsSelectAndTimersGivesOneTrace() throws Exception {
        List<String> first = trace();
        assertThat(first).hasSizeGreaterThan(8).contains("cancelled").anyMatch(line -> line.startsWith("timeout"));
        for (int run = 1; run < 1_000; run++) {
            assertThat(trace()).isEqualTo(first);
        }
    }

    private static List<String> trace() throws Exception {
        List<String> trace = new ArrayList<>();
        try (SteppedScheduler steps = FiberScheduler.builder().virtualTime().stepped()) {
            Channel<Integer> left = Channel.bounded(1);
            Channel<Integer> right = Channel.bounded(2);
            for (Channel<Integer> channel : List.of(left, right)) {
                steps.spawn(() -> {
                    for (int i = 0; i < 4; i++) {
                        channel.send(i);
                        Fiber.delay(Duration.ofSeconds(i));
                    }
                    channel.close();
                });
            }
            TaskHandle idler = steps.spawn(() -> {
                try {
                    waitForever();
                } finally {
                    trace.add("cancelled");
                }
            });
            steps.schedule(idler::cancel, 1, SECONDS);
            steps.schedulePeriodically(() -> trace.add("beat"), 0, 3, SECONDS);
            steps.spawn(() -> {
                Select select = Select.of(
                        left.onReceive(i -> trace.add("left " + i)), right.onReceive(i -> trace.add("right " + i)));
                for (ChannelStatus status = null; status != ChannelStatus.CLOSED; ) {
                    status = select.await(Duration.ofSeconds(2));
                    if (status == ChannelStatus.WOULD_BLOCK) {
                        trace.add("timeout at " + steps.now(SECONDS));
                    }
                }
            });
            steps.run(PATIENCE);
        }
        return trace;
    }
}
