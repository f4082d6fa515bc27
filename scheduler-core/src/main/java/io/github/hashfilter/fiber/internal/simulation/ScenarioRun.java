package io.github.hashfilter.fiber.internal.simulation;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.fiber.internal.step.StepDriver;
import io.github.hashfilter.fiber.internal.task.BodyTask;
import io.github.hashfilter.fiber.internal.task.FiberParker;
import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Scheduler;

/**
 * One scenario under one seed. A virtual thread drives it, since a platform thread would take many times as long to
 * hand a turn to a fiber and get it back. The caller watches.
 */
public final class ScenarioRun<S extends TaskExecutor & Scheduler> {
    private final long seed;
    private final Limits limits;
    private final S scheduler;
    private final TurnDispatcher turns;
    private final StepDriver driver;
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private volatile boolean completed;

    private final BaseSubscriber<Object> subscriber = new BaseSubscriber<>() {
        @Override
        protected void hookOnComplete() {
            completed = true;
        }

        @Override
        protected void hookOnError(Throwable error) {
            fail(error);
        }
    };

    /** The function makes a stepped scheduler with virtual time, which gives its tasks' failures to the consumer. */
    public ScenarioRun(long seed, Limits limits, Function<Consumer<Throwable>, S> newScheduler) {
        this.seed = seed;
        this.limits = limits;
        this.scheduler = newScheduler.apply(this::fail);
        this.turns = requireNonNull(scheduler.turns);
        this.driver = new StepDriver(scheduler, turns);
    }

    private void fail(Throwable error) {
        failure.compareAndSet(null, error);
    }

    /** Throws an {@link AssertionError} unless the scenario completes. */
    @SuppressWarnings("try") // The takeover is only held.
    public void run(Supplier<? extends Publisher<?>> scenario) throws InterruptedException {
        FiberParker caller = FiberParker.ofCurrentThread();
        if (caller != null && Takeover.isBy(caller.task.executor)) {
            throw new IllegalStateException("A Simulation cannot run inside another");
        }
        try (Takeover takeover = new Takeover(scheduler)) {
            Runnable subscribe = () -> Flux.from(requireNonNull(scenario.get(), "The scenario gave null"))
                    .subscribe(subscriber);
            scheduler.submit(new BodyTask(scheduler, "scenario", subscribe), () -> {});
            AssertionError verdict;
            boolean allEnded;
            try {
                verdict = judge(driveAndWatch());
            } finally {
                allEnded = cancelWhatIsLeft();
            }
            if (verdict != null) {
                throw verdict;
            }
            if (!allEnded) {
                throw hang("a task went on after it was cancelled");
            }
        }
    }

    /** Returns why a turn did not end, if one did not. */
    private @Nullable String driveAndWatch() throws InterruptedException {
        Thread thread = Thread.ofVirtual().name("simulation-driver").start(this::drive);
        try {
            return Watchdog.watch(thread, turns, limits);
        } finally {
            thread.interrupt();
            thread.join();
        }
    }

    private void drive() {
        try {
            driver.runUntil(() -> completed || failure.get() != null || driver.isStuck() || isOutOfTurns());
        } catch (InterruptedException stopped) {
            // The caller has given up on the run, and says why.
        }
    }

    private boolean isOutOfTurns() {
        return turns.turnsGiven() >= limits.turns();
    }

    private @Nullable AssertionError judge(@Nullable String heldTurn) {
        Throwable error = failure.get();
        if (error != null) {
            return new AssertionError("Seed " + seed + " failed with " + error + howToRepeat(), error);
        }
        if (heldTurn != null) {
            return hang(heldTurn);
        }
        if (completed) {
            return null;
        }
        return hang(
                isOutOfTurns()
                        ? "it is still going after " + limits.turns() + " turns"
                        : "no task can run and no timer is set. It is deadlocked, has lost a signal, or waits for a"
                                + " thread outside the simulation");
    }

    private AssertionError hang(String why) {
        return new AssertionError("Seed " + seed + " never ends: " + why + howToRepeat() + "\n" + scheduler.dump());
    }

    private String howToRepeat() {
        return "\nRepeat it with Simulation.replay(" + seed + ", scenario)";
    }

    /** Returns whether it all ended. */
    private boolean cancelWhatIsLeft() throws InterruptedException {
        try {
            subscriber.dispose();
        } finally {
            scheduler.dispose();
        }
        return driver.runFor(limits.blocked().toNanos());
    }
}
