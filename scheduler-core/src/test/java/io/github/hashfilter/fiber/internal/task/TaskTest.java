package io.github.hashfilter.fiber.internal.task;

import static io.github.hashfilter.fiber.Fixtures.HOUR;
import static io.github.hashfilter.fiber.Fixtures.PATIENCE;
import static io.github.hashfilter.fiber.Fixtures.unchecked;
import static io.github.hashfilter.fiber.Fixtures.until;
import static io.github.hashfilter.fiber.Fixtures.waitForever;
import static io.github.hashfilter.fiber.TaskState.CANCELLED;
import static io.github.hashfilter.fiber.TaskState.COMPLETED;
import static io.github.hashfilter.fiber.TaskState.FAILED;
import static io.github.hashfilter.fiber.TaskState.RUNNING;
import static io.github.hashfilter.fiber.TaskState.WAITING;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.Select;
import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.FiberTask;
import io.github.hashfilter.fiber.Fixtures;
import io.github.hashfilter.fiber.InEveryMode;
import io.github.hashfilter.fiber.TaskHandle;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;

class TaskTest extends InEveryMode {
    @Test
    void aHandleFollowsItsTaskToTheEnd() throws Exception {
        Channel<Integer> gate = Channel.bounded(1);
        TaskHandle task = scheduler.spawn(
                () -> {
                    log.add(Fiber.current());
                    log.add(Fiber.current().state());
                    log.add(scheduler.currentTask());
                    log.add(Thread.currentThread().isVirtual());
                    gate.receive();
                },
                "reader");
        until(() -> task.state() == WAITING);
        assertThat(task.name()).isEqualTo("reader");
        assertThat(scheduler.taskState(task.id())).contains(WAITING);
        assertThat(scheduler.taskCount()).isOne();
        assertThat(scheduler.currentTask()).isEmpty();
        gate.close();
        task.join();
        assertThat(log).containsExactly(task, RUNNING, OptionalLong.of(task.id()), true);
        assertThat(task.state()).isEqualTo(COMPLETED);
        assertThat(task.cancel()).isFalse();
        assertThat(scheduler.cancelTask(task.id())).isFalse();
        assertThat(scheduler.taskState(task.id())).isEmpty();
        StepVerifier.create(task.completion()).verifyComplete();
    }

    @Test
    void aFailureEndsOneTaskAndReachesTheHandlerAndTheHandle() throws Exception {
        IOException fault = new IOException("expected");
        TaskHandle task = scheduler.spawn(() -> {
            throw fault;
        });
        assertThatThrownBy(task::join)
                .isInstanceOf(ExecutionException.class)
                .cause()
                .isSameAs(fault);
        StepVerifier.create(task.completion()).verifyErrorMatches(fault::equals);
        assertThat(task.state()).isEqualTo(FAILED);
        assertThat(failures.poll()).isSameAs(fault);
        scheduler.spawn(() -> Fiber.go(() -> log.add("child")).join()).join();
        assertThat(log).containsExactly("child");
    }

    @Test
    void aFailureEndsAPeriodicTask() throws Exception {
        Runnable failing = () -> {
            throw new IllegalStateException("expected");
        };
        until(scheduler.schedulePeriodically(failing, 0, 1, NANOSECONDS)::isDisposed);
        assertThat(failures.take()).hasMessage("expected");
    }

    @Test
    void cancelEndsEveryKindOfWaitAndRunsFinallyBlocksThatWait() {
        Channel<Integer> empty = Channel.bounded(1);
        Channel<Integer> full = Channel.bounded(1);
        full.trySend(0);
        TaskHandle endless = scheduler.spawn(Fixtures::waitForever);
        List<FiberTask> waits = List.of(
                () -> Fiber.delay(HOUR),
                () -> Fiber.delay(Duration.ofSeconds(Long.MAX_VALUE)),
                Fixtures::waitForever,
                endless::join,
                () -> Fiber.blocking(new LinkedBlockingQueue<>()::take),
                empty::receive,
                () -> full.send(1),
                () -> Select.of(empty.onReceive(log::add)).await(HOUR));
        for (FiberTask wait : waits) {
            TaskHandle task = spawnUntilWaiting(() -> {
                try {
                    wait.run();
                } catch (InterruptedException interrupt) {
                    Fiber.delay(Duration.ofMillis(1));
                    log.add("cleaned up");
                }
            });
            assertThat(scheduler.cancelTask(task.id())).isTrue();
            assertThat(task.cancel()).isFalse();
            assertEndsCancelled(task);
            StepVerifier.create(task.completion()).verifyError(CancellationException.class);
        }
        assertThat(log).hasSameSizeAs(waits).containsOnly("cleaned up");
    }

    @Test
    void aRunningTaskMeetsItsCancelAtTheNextYield() {
        assertEndsCancelled(scheduler.spawn(() -> {
            Fiber.current().cancel();
            log.add("before");
            Fiber.yield();
            log.add("after");
        }));
        assertThat(log).containsExactly("before");
    }

    @Test
    void aFaultInTheCleanUpOfACancelledTaskIsReported() {
        TaskHandle task = spawnUntilWaiting(() -> {
            try {
                waitForever();
            } catch (InterruptedException interrupt) {
                throw new IOException("clean-up");
            }
        });
        task.cancel();
        assertEndsCancelled(task);
        assertThat(failures.poll()).hasMessage("clean-up");
    }

    @Test
    void awaitGivesTheValueOrTheErrorAndPassesCancelOn() throws Exception {
        scheduler
                .spawn(() -> {
                    assertThat(Fiber.await(Mono.delay(Duration.ofMillis(1)))).isZero();
                    assertThat(Fiber.await(Mono.<String>empty())).isNull();
                    assertThatThrownBy(() -> Fiber.await(Mono.error(new ArithmeticException())))
                            .isInstanceOf(ArithmeticException.class);
                })
                .join();
        TaskHandle task = spawnUntilWaiting(() -> Fiber.await(Mono.never().doOnCancel(() -> log.add("cancelled"))));
        task.cancel();
        assertEndsCancelled(task);
        assertThat(log).containsExactly("cancelled");
    }

    @Test
    void aValueThatComesAfterItsAwaitWasCancelledIsReportedAsDropped() {
        TestPublisher<String> late = TestPublisher.createNoncompliant(TestPublisher.Violation.DEFER_CANCELLATION);
        Hooks.onNextDropped(log::add);
        try {
            TaskHandle task = spawnUntilWaiting(() -> Fiber.await(Mono.fromDirect(late)));
            task.cancel();
            assertEndsCancelled(task);
            late.next("late");
            assertThat(log).containsExactly("late");
        } finally {
            Hooks.resetOnNextDropped();
        }
    }

    @Test
    void aTaskCannotWaitForItself() throws Exception {
        scheduler
                .spawn(() -> {
                    assertThatThrownBy(Fiber.current()::join).hasMessageContaining("cannot join itself");
                    assertThatThrownBy(scheduler::run).hasMessageContaining("its own caller");
                })
                .join();
    }

    @Test
    void aFiberThatReadsASocketLetsTheOthersRun() throws Exception {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (ServerSocket server = new ServerSocket(0, 1, loopback);
                Socket client = new Socket(loopback, server.getLocalPort());
                Socket peer = server.accept()) {
            InputStream in = client.getInputStream();
            TaskHandle reader = spawnUntilWaiting(() -> log.add(Fiber.blocking(() -> in.read())));
            scheduler.spawn(() -> peer.getOutputStream().write(42)).join();
            reader.join();
            assertThat(log).containsExactly(42);

            TaskHandle abandoned = spawnUntilWaiting(() -> Fiber.blocking(() -> in.read()));
            abandoned.cancel();
            assertEndsCancelled(abandoned);
        }
    }

    @Test
    void aWorkersTasksKeepTheirOrderWhileOneWaitsAndOthersRun() throws Exception {
        Channel<Integer> gate = Channel.bounded(1);
        Scheduler.Worker worker = scheduler.createWorker();
        worker.schedule(unchecked(() -> log.add(gate.receive().value())));
        worker.schedule(() -> log.add(2));
        scheduler.spawn(() -> {
            Fiber.delay(Duration.ofMillis(5));
            gate.send(1);
        });
        until(() -> log.size() == 2);
        assertThat(log).containsExactly(1, 2);
    }

    @Test
    void anIdleWorkerHoldsNoThread() throws Exception {
        CompletableFuture<Thread> thread = new CompletableFuture<>();
        scheduler.createWorker().schedule(() -> thread.complete(Thread.currentThread()));
        assertThat(thread.get().join(PATIENCE)).isTrue();
    }

    @Test
    void closeCancelsWhatIsLeftAndWaitsForIt() {
        TaskHandle task = spawnUntilWaiting(() -> {
            try {
                waitForever();
            } finally {
                Fiber.delay(Duration.ofMillis(5));
                log.add("cleaned up");
            }
        });
        scheduler.close();
        assertThat(log).containsExactly("cleaned up");
        assertThat(task.state()).isEqualTo(CANCELLED);
        assertThatThrownBy(() -> scheduler.spawn(() -> {})).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void closeEndsATaskThatDisposedItselfAndWentOn() {
        TaskHandle task = spawnUntilWaiting(() -> {
            Fiber.current().dispose();
            waitForever();
        });
        scheduler.close();
        assertThat(task.state()).isEqualTo(CANCELLED);
    }

    @Test
    void aTaskMayCloseItsOwnScheduler() {
        assertEndsCancelled(scheduler.spawn(scheduler::close));
        assertThat(scheduler.isDisposed()).isTrue();
    }

    @Test
    void maxConcurrencyHoldsTasksBackInOrderAndSkipsCancelledOnes() throws Exception {
        limitTo(1);
        TaskHandle first = spawnUntilWaiting(Fixtures::waitForever);
        List<TaskHandle> held = IntStream.range(0, 4)
                .mapToObj(i -> scheduler.spawn(() -> log.add(i)))
                .toList();
        assertThat(scheduler.readyCount()).isEqualTo(4);
        held.get(1).cancel();
        assertThat(log).isEmpty();
        first.cancel();
        held.getLast().join();
        assertThat(log).containsExactly(0, 2, 3);
    }

    @Test
    void aLongChainOfJoinsUnwinds() throws Exception {
        Channel<Integer> gate = Channel.bounded(1);
        TaskHandle last = scheduler.spawn(gate::receive);
        for (int i = 0; i < 3_000; i++) {
            last = scheduler.spawn(last::join);
        }
        gate.close();
        last.join();
        assertThat(last.state()).isEqualTo(COMPLETED);
    }
}
