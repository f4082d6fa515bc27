package io.github.hashfilter.fiber.internal.simulation;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.fiber.internal.step.StepDriver;
import io.github.hashfilter.fiber.internal.task.BodyTask;
import io.github.hashfilter.fiber.internal.task.FiberParker;
import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import java.util.concurrent.RejectedExecutionException;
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
        // The clean-up of a task that was left over is not to blame if it finds the schedulers gone.
        if (!(scheduler.isCancelling() && error instanceof RejectedExecutionException)) {
            failure.compareAndSet(null, error);
        }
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
            Thread driving = Thread.ofVirtual().name("simulation-driver").start(this::drive);
            AssertionError verdict;
            boolean allEnded;
            try {
                verdict = judge(watch(driving));
            } finally {
                allEnded = cancelWhatIsLeft(driving);
            }
            if (verdict == null) {
                verdict = judge(allEnded ? null : "a task went on after it was cancelled");
            }
            if (verdict != null) {
                throw verdict;
            }
        }
    }

    /** Returns why a turn did not end, if one did not. */
    private @Nullable String watch(Thread driving) throws InterruptedException {
        try {
            return Watchdog.watch(driving, turns, limits);
        } finally {
            driving.interrupt();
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

    private @Nullable AssertionError judge(@Nullable String stuckTask) {
        Throwable error = failure.get();
        if (error != null) {
            return new AssertionError("Seed " + seed + " failed with " + error + howToRepeat(), error);
        }
        if (stuckTask != null) {
            return hang(stuckTask);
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

    /** Returns whether it all ended. Even the driver may not, if a task that never waits has its carrier thread. */
    private boolean cancelWhatIsLeft(Thread driving) throws InterruptedException {
        try {
            if (!completed) {
                cancelSubscription();
            }
        } finally {
            scheduler.dispose();
        }
        return driving.join(limits.blocked()) && driver.runFor(limits.blocked().toNanos());
    }

    /** It runs the scenario's code, which may wait for a task that is stuck. */
    private void cancelSubscription() throws InterruptedException {
        Thread cancelling =
                Thread.ofPlatform().daemon().name("simulation-cancel").start(subscriber::dispose);
        try {
            cancelling.join(limits.blocked());
        } finally {
            cancelling.interrupt();
        }
    }
}
