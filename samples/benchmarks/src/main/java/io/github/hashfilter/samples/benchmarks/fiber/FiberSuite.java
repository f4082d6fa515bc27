package io.github.hashfilter.samples.benchmarks.fiber;

import static io.github.hashfilter.samples.benchmarks.fiber.SchedulerKind.BOUNDED_ELASTIC;
import static io.github.hashfilter.samples.benchmarks.fiber.SchedulerKind.FIBERS;
import static io.github.hashfilter.samples.benchmarks.fiber.SchedulerKind.PARALLEL;

import io.github.hashfilter.samples.benchmarks.harness.Jmh;
import io.github.hashfilter.samples.benchmarks.harness.Table;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;

/** The fiber table. */
public final class FiberSuite {
    private final Table table = new Table("Fibers (and times ours)", "Work", "Fibers", "Peer", "Its cost");
    private final Jmh jmh;

    private FiberSuite(Jmh jmh) {
        this.jmh = jmh;
    }

    public static void run(Jmh jmh) {
        new FiberSuite(jmh).measure();
    }

    private void measure() {
        row("Small tasks on one worker, ns each", "Schedulers.parallel()", besideParallel("smallTasks"));
        row("publishOn, ns per row", "Schedulers.parallel()", besideParallel("publishOn"));
        double[] sleepers = jmh.inTurn(nanos -> nanos.getAsDouble() / 1e6, new DoubleSupplier[] {
            () -> on(FIBERS, "sleepers"), () -> jmh.score(Sleepers.class, "bareVirtualThreads", Map.of())
        });
        String sleep = "10,000 tasks that sleep 10 ms, ms";
        row(sleep, "virtual-thread executor", sleepers[0], sleepers[1]);
        // One fork, since it takes hundreds of times as long.
        row(sleep, "boundedElastic()", sleepers[0], on(BOUNDED_ELASTIC, "sleepers") / 1e6);
        for (int takers : List.of(2, 16)) {
            row(
                    "A cooperative yield among " + takers + ", ns",
                    "park and unpark",
                    jmh.scores(Yielding.class, Map.of("takers", takers), "fibers", "parkAndUnpark"));
        }
        row(
                "1,000,000 waiting in a 2 GiB heap, MiB",
                "virtual-thread executor",
                jmh.measured(WaitingFibers.class, "fibers", Map.of()),
                jmh.measured(WaitingFibers.class, "bareVirtualThreads", Map.of()));
        table.print();
    }

    private double[] besideParallel(String method) {
        return jmh.inTurn(kind -> on(kind, method), new SchedulerKind[] {FIBERS, PARALLEL});
    }

    private double on(SchedulerKind kind, String method) {
        return jmh.score(Scheduling.class, method, Map.of("kind", kind));
    }

    private void row(String work, String peer, double... costs) {
        table.row(work, Table.number(costs[0]), peer, Table.versus(costs[1], costs[0]));
    }
}
