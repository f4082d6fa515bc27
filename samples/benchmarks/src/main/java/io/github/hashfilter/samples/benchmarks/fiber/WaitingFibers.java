package io.github.hashfilter.samples.benchmarks.fiber;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.TaskState;
import io.github.hashfilter.samples.benchmarks.harness.Heap;
import io.github.hashfilter.samples.benchmarks.harness.Measured;
import io.github.hashfilter.samples.benchmarks.harness.OneShotBenchmark;
import io.github.hashfilter.samples.benchmarks.harness.Threads;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;

/** The heap that a million waiting fibers hold, in MiB. */
@Fork(jvmArgs = "-Xmx2g")
public class WaitingFibers extends OneShotBenchmark {
    private static final int FIBERS = 1_000_000;

    @Benchmark
    public void fibers(Measured result) throws InterruptedException {
        CountDownLatch begun = new CountDownLatch(FIBERS);
        Channel<String> channel = Channel.bounded(1);
        try (FiberScheduler scheduler = FiberScheduler.parallel()) {
            for (int i = 0; i < FIBERS; i++) {
                scheduler.spawn(() -> {
                    begun.countDown();
                    channel.receive();
                });
            }
            // A receive looks at the channel a few times before it waits.
            for (long id = 1; id <= FIBERS; id++) {
                while (scheduler.taskState(id).orElseThrow() != TaskState.WAITING) {
                    Thread.sleep(1);
                }
            }
            result.value = heapOnceAllWait(begun);
            channel.close();
            if (scheduler.run() != FIBERS) {
                throw new IllegalStateException("Not every fiber completed");
            }
        }
    }

    @Benchmark
    @SuppressWarnings("FutureReturnValueIgnored") // Closing the executor waits for them.
    public void bareVirtualThreads(Measured result) throws InterruptedException {
        CountDownLatch begun = new CountDownLatch(FIBERS);
        CountDownLatch release = new CountDownLatch(1);
        try (ExecutorService executor = Threads.VIRTUAL.executor()) {
            for (int i = 0; i < FIBERS; i++) {
                executor.submit(() -> {
                    begun.countDown();
                    release.await();
                    return null;
                });
            }
            result.value = heapOnceAllWait(begun);
            release.countDown();
        }
    }

    private static double heapOnceAllWait(CountDownLatch begun) throws InterruptedException {
        begun.await();
        return Heap.usedWhileHolding() / (double) (1 << 20);
    }
}
