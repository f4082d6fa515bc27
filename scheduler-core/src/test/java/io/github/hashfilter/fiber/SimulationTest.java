package io.github.hashfilter.fiber;

import static io.github.hashfilter.fiber.Fixtures.HOUR;
import static io.github.hashfilter.fiber.Fixtures.PATIENCE;
import static java.util.concurrent.TimeUnit.HOURS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.fiber.internal.simulation.Limits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.reactivestreams.Publisher;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

@Timeout(60)
class SimulationTest {
    private static final Limits IMPATIENT = new Limits(1_000, Duration.ofMillis(200), PATIENCE);

    private final Scheduler realParallel = Schedulers.parallel();

    @AfterEach
    void reactorsSchedulersAreRestored() {
        assertThat(Schedulers.parallel()).isSameAs(realParallel);
        assertThat(Mono.delay(Duration.ofMillis(1)).block(PATIENCE)).isZero();
    }

    private static AssertionError failureOf(Runnable simulation) {
        AssertionError failure = catchThrowableOfType(AssertionError.class, simulation::run);
        assertThat(failure).isNotNull();
        return failure;
    }

    /** A channel's name holds its identity hash. */
    private static String stableText(AssertionError failure) {
        return failure.getMessage().replaceAll("@\\p{XDigit}+", "");
    }

    private static AssertionError foundAndReplayed(Supplier<Publisher<?>> scenario) {
        AssertionError found = failureOf(() -> Simulation.explore(100, scenario));
        long seed = Long.parseLong(found.getMessage().split(" ", 3)[1]);
        assertThat(found).hasMessageContaining("Simulation.replay(" + seed + ", scenario)");
        for (int i = 0; i < 20; i++) {
            assertThat(stableText(failureOf(() -> Simulation.replay(seed, scenario))))
                    .isEqualTo(stableText(found));
        }
        return found;
    }

    /** Two customers each look at the balance on one scheduler, and withdraw on another. */
    private static Mono<?> withdrawals(boolean checksAgain) {
        AtomicInteger balance = new AtomicInteger(100);
        Mono<Integer> customer = Mono.just(70)
                .publishOn(Schedulers.parallel())
                .filter(amount -> balance.get() >= amount)
                .publishOn(Schedulers.boundedElastic())
                .doOnNext(amount -> balance.updateAndGet(left -> checksAgain && left < amount ? left : left - amount));
        return Mono.when(customer, customer)
                .doOnSuccess(done -> assertThat(balance).hasValue(30));
    }

    @Test
    void itFindsACheckThenActRaceAcrossTwoPublishOns() {
        assertThat(foundAndReplayed(() -> withdrawals(false)).getCause()).hasMessageContaining("-40");
    }

    @Test
    void theCorrectedWithdrawalsPassAThousandSeeds() {
        AtomicInteger runs = new AtomicInteger();
        Simulation.explore(1_000, () -> withdrawals(true).doOnSuccess(done -> runs.incrementAndGet()));
        assertThat(runs).hasValue(1_000);
    }

    /** Each channel holds one token, and each task needs both. */
    private static Mono<?> tokens(boolean sameOrder) {
        Channel<String> left = Channel.bounded(1);
        Channel<String> right = Channel.bounded(1);
        left.trySend("left");
        right.trySend("right");
        return Mono.when(borrowBoth(left, right), sameOrder ? borrowBoth(left, right) : borrowBoth(right, left));
    }

    private static Mono<?> borrowBoth(Channel<String> first, Channel<String> second) {
        return Mono.fromCallable(() -> {
                    String held = first.receive().value();
                    Fiber.yield();
                    second.send(second.receive().value());
                    return first.send(held);
                })
                .subscribeOn(Schedulers.boundedElastic());
    }

    @Test
    void itFindsADeadlockThatNeedsAParticularOrder() {
        assertThat(foundAndReplayed(() -> tokens(false)))
                .hasMessageContainingAll("never ends", "2 unfinished", "WAITING on receive from", "borrowBoth");
        int passed = 0;
        for (int seed = 0; seed < 30; seed++) {
            long own = seed;
            passed += catchThrowableOfType(AssertionError.class, () -> Simulation.replay(own, () -> tokens(false)))
                            == null
                    ? 1
                    : 0;
        }
        assertThat(passed).isBetween(1, 29);
        Simulation.explore(100, () -> tokens(true));
    }

    @Test
    void aSeedGivesOneOrderOfTimersRailsAndCancels() {
        Set<List<String>> orders = new HashSet<>();
        for (int seed = 0; seed < 20; seed++) {
            List<String> order = busyOrder(seed);
            assertThat(busyOrder(seed)).isEqualTo(order);
            orders.add(order);
        }
        assertThat(orders).hasSizeGreaterThan(10);
    }

    private static List<String> busyOrder(long seed) {
        List<String> order = new ArrayList<>();
        Simulation.replay(
                seed,
                () -> Flux.merge(
                                Flux.interval(HOUR).take(5).map(i -> "tick" + i),
                                Flux.range(0, 5)
                                        .delayElements(HOUR)
                                        .publishOn(Schedulers.single())
                                        .map(i -> "slow" + i),
                                Flux.range(0, 9)
                                        .parallel(3)
                                        .runOn(Schedulers.parallel(), 1)
                                        .map(i -> "rail" + i)
                                        .sequential(),
                                Mono.fromCallable(() ->
                                                Channel.bounded(1).receive().toString())
                                        .subscribeOn(Schedulers.boundedElastic())
                                        .onErrorReturn("interrupted")
                                        .timeout(HOUR, Mono.just("timeout")))
                        .doOnNext(order::add));
        assertThat(order).hasSize(20);
        return order;
    }

    @Test
    void timeIsVirtual() {
        Simulation.explore(
                1,
                () -> Mono.delay(Duration.ofDays(1))
                        .doOnNext(tick -> assertThat(Schedulers.boundedElastic().now(HOURS))
                                .isEqualTo(24)));
    }

    @Test
    void aSchedulerOfOneThreadKeepsItsOrder() {
        List<Supplier<Scheduler>> kinds = List.of(
                Schedulers::single,
                () -> Schedulers.newParallel("own", 1),
                () -> Schedulers.newBoundedElastic(1, 10, "own"));
        for (Supplier<Scheduler> kind : kinds) {
            Simulation.explore(10, () -> {
                Scheduler scheduler = kind.get();
                return Flux.range(0, 4)
                        .flatMap(i -> Mono.fromCallable(() -> i).subscribeOn(scheduler))
                        .collectList()
                        .doOnNext(order -> assertThat(order).containsExactly(0, 1, 2, 3));
            });
        }
    }

    @Test
    void disposingOneSchedulerEndsOnlyItsOwnTasks() {
        Simulation.explore(5, () -> {
            Scheduler own = Schedulers.newParallel("own", 2);
            AtomicInteger ran = new AtomicInteger();
            own.schedule(ran::incrementAndGet);
            for (int i = 0; i < 40; i++) {
                own.createWorker().schedule(ran::incrementAndGet, 1, HOURS);
            }
            own.dispose();
            assertThat(own.isDisposed()).isTrue();
            assertThatThrownBy(() -> own.schedule(() -> {})).isInstanceOf(RejectedExecutionException.class);
            return Mono.delay(Duration.ofDays(1))
                    .doOnNext(tick -> assertThat(ran).hasValue(0));
        });
    }

    @Test
    void aSchedulerThatAScenarioKeepsServesEveryRunAndHasRealThreadsBetweenThem() {
        for (Supplier<Scheduler> kind : List.<Supplier<Scheduler>>of(
                Schedulers::boundedElastic, Schedulers::parallel, () -> Schedulers.newSingle("own"))) {
            AtomicReference<Scheduler> kept = new AtomicReference<>();
            Mono<Boolean> onAFiber = Mono.defer(() ->
                    Mono.fromCallable(() -> Thread.currentThread().isVirtual()).subscribeOn(kept.get()));
            for (int round = 0; round < 2; round++) {
                Simulation.explore(2, () -> {
                    kept.compareAndSet(null, kind.get());
                    return onAFiber.filter(yes -> yes).single();
                });
                assertThat(onAFiber.block(PATIENCE)).isFalse();
            }
            kept.get().dispose();
        }
    }

    @Test
    void aGracefulDisposalLetsTheTasksRunAndStopsThePeriodicOnes() {
        for (int threads : List.of(1, 2)) {
            Simulation.explore(10, () -> {
                Scheduler own = Schedulers.newParallel("own", threads);
                List<String> ran = new ArrayList<>();
                Scheduler.Worker worker = own.createWorker();
                own.schedule(() -> ran.add("at once"));
                worker.schedule(() -> ran.add("delayed"), 2, HOURS);
                worker.schedulePeriodically(() -> ran.add("periodic"), 1, 1, HOURS);
                Disposable unwanted = own.schedule(() -> ran.add("unwanted"), 9, HOURS);
                Schedulers.single().schedule(unwanted::dispose, 3, HOURS);
                Mono<Void> refusal = Mono.fromRunnable(() -> assertThatThrownBy(() -> worker.schedule(() -> {}))
                        .isInstanceOf(RejectedExecutionException.class));
                return Mono.when(own.disposeGracefully(), refusal).doOnSuccess(done -> {
                    assertThat(ran).containsExactly("at once", "delayed");
                    assertThat(own.now(HOURS)).isEqualTo(3);
                    assertThat(own.isDisposed()).isTrue();
                });
            });
        }
    }

    private static Mono<?> leavesATaskThatEndsWith(Runnable cleanUp) {
        Fiber.go(() -> {
            try {
                Fixtures.waitForever();
            } finally {
                cleanUp.run();
            }
        });
        return Mono.delay(HOUR);
    }

    @Test
    void aFailureInTheCleanUpOfWhatIsLeftIsTheCauseUnlessItIsARefusal() {
        RuntimeException failure = new IllegalStateException("expected");
        assertThat(failureOf(() -> Simulation.explore(
                        1,
                        () -> leavesATaskThatEndsWith(() -> {
                            throw failure;
                        }))))
                .hasCause(failure);
        Simulation.explore(
                1, () -> leavesATaskThatEndsWith(() -> Schedulers.single().schedule(() -> {})));
    }

    @Test
    void aHangIsReportedThoughItsCancelBlocks() {
        Semaphore gate = new Semaphore(0);
        try {
            assertThat(CompletableFuture.supplyAsync(() -> failureOf(() ->
                            Simulation.run(0, IMPATIENT, () -> Mono.never().doOnCancel(gate::acquireUninterruptibly)))))
                    .succeedsWithin(PATIENCE)
                    .asString()
                    .contains("never ends: no task can run");
        } finally {
            gate.release();
        }
    }

    /** On a machine with one core, the task alone does that. */
    @Test
    void aTaskThatNeverYieldsIsNamedThoughNoCarrierThreadIsFree() {
        AtomicBoolean over = new AtomicBoolean();
        Runnable spin = () -> {
            while (!over.get()) {
                Thread.onSpinWait();
            }
        };
        Limits limits = new Limits(1_000, Duration.ofMillis(100), Duration.ofMillis(200));
        try {
            assertThat(CompletableFuture.supplyAsync(() -> failureOf(() -> Simulation.run(0, limits, () -> {
                        for (int i = 0; i < Runtime.getRuntime().availableProcessors(); i++) {
                            Thread.startVirtualThread(spin);
                        }
                        return Mono.fromRunnable(spin);
                    }))))
                    .succeedsWithin(PATIENCE)
                    .asString()
                    .contains("without ending or waiting");
        } finally {
            over.set(true);
        }
    }

    @Test
    void aFailureOfTheSupplierOrOfAnyTaskIsTheCause() {
        RuntimeException failure = new IllegalStateException("expected");
        Runnable fails = () -> {
            throw failure;
        };
        assertThat(failureOf(() -> Simulation.explore(1, () -> {
                    throw failure;
                })))
                .hasCause(failure);
        assertThat(failureOf(() -> Simulation.explore(1, () -> {
                    Schedulers.parallel().schedule(fails);
                    return Mono.delay(HOUR);
                })))
                .hasCause(failure);
    }

    @Test
    void whatIsLeftIsCancelledBeforeTheNextRun() {
        AtomicInteger open = new AtomicInteger();
        Simulation.explore(5, () -> {
            assertThat(open).hasValue(0);
            Flux.interval(HOUR).subscribe();
            Fiber.go(() -> {
                open.incrementAndGet();
                try {
                    Fixtures.waitForever();
                } finally {
                    Fiber.delay(HOUR);
                    open.decrementAndGet();
                }
            });
            return Mono.delay(HOUR);
        });
    }

    @Test
    void aLostSignalIsAHangAndIsCancelled() {
        AtomicBoolean cancelled = new AtomicBoolean();
        assertThat(failureOf(() -> Simulation.explore(1, () -> Mono.never().doOnCancel(() -> cancelled.set(true)))))
                .hasMessageStartingWith("Seed 0 never ends: no task can run");
        assertThat(cancelled).isTrue();
    }

    @Test
    void anEndlessScenarioIsStopped() {
        assertThat(failureOf(() -> Simulation.run(3, IMPATIENT, () -> Flux.interval(HOUR))))
                .hasMessageStartingWith("Seed 3 never ends: it is still going after 1000 turns");
    }

    @Test
    void aBlockThatKeepsTheTurnIsNamed() {
        assertThat(failureOf(() -> Simulation.run(
                        0, IMPATIENT, () -> Mono.just(Mono.delay(HOUR).block()))))
                .hasMessageContainingAll("keeps its turn", "Fiber.await", "Mono.block");
    }

    @Test
    void aTaskThatNeverYieldsIsNamed() {
        Limits limits = new Limits(1_000, PATIENCE, Duration.ofMillis(200));
        assertThat(failureOf(() -> Simulation.run(0, limits, () -> Flux.generate(sink -> sink.next(1)))))
                .hasMessageContaining("without ending or waiting");
    }

    @Test
    void aTaskThatOutlastsItsCancelIsNamed() {
        Semaphore gate = new Semaphore(0);
        try {
            assertThat(failureOf(() ->
                            Simulation.run(0, IMPATIENT, () -> leavesATaskThatEndsWith(gate::acquireUninterruptibly))))
                    .hasMessageContaining("went on after it was cancelled");
        } finally {
            gate.release();
        }
    }

    @Test
    void simulationsOnTwoThreadsTakeTurns() {
        Runnable simulation = () -> Simulation.explore(50, () -> withdrawals(true));
        CompletableFuture<Void> other = CompletableFuture.runAsync(simulation);
        simulation.run();
        assertThat(other).succeedsWithin(PATIENCE);
    }

    @Test
    void misuseIsRefused() {
        assertThatThrownBy(() -> Simulation.explore(0, Mono::empty)).hasMessage("runs must be at least 1, but is 0");
        assertThat(failureOf(() ->
                        Simulation.explore(1, () -> Mono.fromRunnable(() -> Simulation.explore(1, Mono::empty)))))
                .hasRootCauseMessage("A Simulation cannot run inside another");
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> Simulation.explore(1, Mono::empty)).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }
}
