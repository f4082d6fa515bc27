package io.github.hashfilter.samples.benchmarks.fiber;

import static io.github.hashfilter.samples.benchmarks.fiber.SchedulerKind.FIBERS;
import static io.github.hashfilter.samples.benchmarks.fiber.SchedulerKind.PARALLEL;

import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.samples.benchmarks.harness.Comparison;
import io.github.hashfilter.samples.benchmarks.harness.Plan;
import io.github.hashfilter.samples.benchmarks.harness.Trial;
import java.util.List;
import java.util.Map;

/** The fiber table. */
public final class FiberSuite {
    private FiberSuite() {}

    public static void run(Plan plan) {
        Comparison table = new Comparison(plan, "Fibers, each row beside its own peer", "Fibers", "The peer");
        table.row(
                "Small tasks on one worker, ns each; Schedulers.parallel()",
                on(FIBERS, "smallTasks"),
                on(PARALLEL, "smallTasks"));
        table.row("publishOn, ns per row; Schedulers.parallel()", on(FIBERS, "publishOn"), on(PARALLEL, "publishOn"));
        Trial sleepers = on(FIBERS, "sleepers").dividedBy(1e6);
        table.row(
                "10,000 tasks that sleep 10 ms, ms; virtual-thread executor",
                sleepers,
                Trial.time(Sleepers.class, "bareVirtualThreads", Map.of()).dividedBy(1e6));
        Trial calls = elastic("fibers").ifLibraryHas(FiberScheduler.class, "factory", Trial.NONE);
        String work = "10,000 calls of 10 ms on boundedElastic(), ms; ";
        table.row(work + "Reactor's own", calls, elastic("platformThreads"));
        table.row(work + "on virtual threads", calls, elastic("virtualThreads"));
        table.row(work + "on up to 10,000 virtual threads", calls, elastic("aVirtualThreadForEach"));
        for (int takers : List.of(2, 16)) {
            table.row(
                    "A cooperative yield among " + takers + ", ns; park and unpark",
                    Trial.time(Yielding.class, "fibers", Map.of("takers", takers)),
                    Trial.time(Yielding.class, "parkAndUnpark", Map.of("takers", takers)));
        }
        table.row(
                "1,000,000 waiting in a 2 GiB heap, MiB; virtual-thread executor",
                Trial.measured(WaitingFibers.class, "fibers", Map.of()),
                Trial.measured(WaitingFibers.class, "bareVirtualThreads", Map.of()));
        table.print();
    }

    private static Trial elastic(String method) {
        return Trial.time(ElasticCalls.class, method, Map.of()).dividedBy(1e6);
    }

    private static Trial on(SchedulerKind kind, String method) {
        return Trial.time(Scheduling.class, method, Map.of("kind", kind));
    }
}
