package io.github.hashfilter.samples.benchmarks.fiber;

import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.FiberTask;
import io.github.hashfilter.samples.benchmarks.harness.ShortBenchmark;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;

/** Virtual threads that hand a turn round. */
@OperationsPerInvocation(Yielding.TURNS)
public class Yielding extends ShortBenchmark {
    static final int TURNS = 40_000;

    @Param({"2", "16"})
    public int takers;

    @Benchmark
    public long fibers() throws InterruptedException {
        FiberTask yielder = () -> {
            for (int i = 0; i < TURNS / takers; i++) {
                Fiber.yield();
            }
        };
        try (FiberScheduler scheduler = FiberScheduler.cooperative()) {
            // Spawned by a task, so that all are ready before any has a turn.
            scheduler.spawn(() -> {
                for (int i = 0; i < takers; i++) {
                    Fiber.go(yielder);
                }
            });
            return scheduler.run();
        }
    }

    @Benchmark
    public void parkAndUnpark() throws InterruptedException {
        AtomicInteger turn = new AtomicInteger(-1);
        Thread[] threads = new Thread[takers];
        for (int side = 0; side < takers; side++) {
            int own = side;
            int next = (side + 1) % takers;
            threads[side] = Thread.ofVirtual().start(() -> {
                for (int i = 0; i < TURNS / takers; i++) {
                    while (turn.get() != own) {
                        LockSupport.park();
                    }
                    turn.set(next);
                    LockSupport.unpark(threads[next]);
                }
            });
        }
        turn.set(0);
        LockSupport.unpark(threads[0]);
        for (Thread thread : threads) {
            thread.join();
        }
    }
}
