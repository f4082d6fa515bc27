package io.github.hashfilter.fiber;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.fiber.internal.simulation.Limits;
import io.github.hashfilter.fiber.internal.simulation.ScenarioRun;
import io.github.hashfilter.fiber.internal.waiting.Waits;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.reactivestreams.Publisher;

/**
 * Finds the races of a Reactor pipeline in a test, and repeats them.
 *
 * <p>For each seed, one {@linkplain FiberScheduler.Builder#shuffle shuffled}, stepped scheduler with virtual time
 * stands behind all of Reactor's {@code Schedulers}. A fiber gets a new publisher from the scenario and subscribes to
 * it. The run ends with the publisher; tasks that are left are cancelled, and Reactor's schedulers are restored.
 *
 * <p>It interleaves tasks and waits, not instructions: nothing else runs between two statements of one task. The
 * scenario must make its own state and get its own schedulers, and use no other threads, real time or chance. Reactor's
 * schedulers are global, so nothing else in the JVM should use them meanwhile.
 */
public final class Simulation {
    private Simulation() {}

    /**
     * Runs the scenario under the seeds 0 to {@code runs - 1}, until one fails.
     *
     * @param runs at least 1
     * @param scenario gives a publisher that completes if all is well
     * @throws AssertionError with the seed and the cause, if the publisher or a task fails; or with the seed and a
     *     dump, if the publisher can never end or takes more than a million turns
     * @throws IllegalArgumentException if {@code runs} is below 1
     * @throws IllegalStateException inside a scenario, or on a Reactor non-blocking thread
     * @throws CancellationException if the caller is interrupted, which it stays
     */
    public static void explore(int runs, Supplier<? extends Publisher<?>> scenario) {
        if (runs < 1) {
            throw new IllegalArgumentException("runs must be at least 1, but is " + runs);
        }
        for (int seed = 0; seed < runs; seed++) {
            replay(seed, scenario);
        }
    }

    /**
     * Runs the scenario under one seed, in the order that {@link #explore} gave it, on any machine.
     *
     * @param seed the one that the failure names
     * @param scenario as for {@code explore}
     * @throws AssertionError as {@code explore} does
     * @throws IllegalStateException inside a scenario, or on a Reactor non-blocking thread
     * @throws CancellationException if the caller is interrupted, which it stays
     */
    public static void replay(long seed, Supplier<? extends Publisher<?>> scenario) {
        run(seed, Limits.DEFAULT, requireNonNull(scenario, "scenario"));
    }

    static void run(long seed, Limits limits, Supplier<? extends Publisher<?>> scenario) {
        Waits.checkMayBlock("A Simulation");
        FiberScheduler.Builder builder =
                FiberScheduler.builder().name("simulation").virtualTime().shuffle(seed);
        try {
            new ScenarioRun<>(seed, limits, onError ->
                            (DefaultFiberScheduler) builder.onError(onError).stepped())
                    .run(scenario);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
            CancellationException cancelled = new CancellationException("Interrupted in the run of seed " + seed);
            cancelled.initCause(interrupt);
            throw cancelled;
        }
    }
}
