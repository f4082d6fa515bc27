package io.github.hashfilter.samples.benchmarks.fiber;

import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.samples.benchmarks.harness.ShortBenchmark;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Ten thousand calls that each block for 10 ms on {@code Schedulers.boundedElastic()}, as a controller's do. */
public class ElasticCalls extends ShortBenchmark {
    private static final int CALLS = 10_000;
    private static final String ON_FIBERS = "onFibers";
    private static final String VIRTUAL = "-Dreactor.schedulers.defaultBoundedElasticOnVirtualThreads=true";
    private static final String THREAD_FOR_EACH = "-Dreactor.schedulers.defaultBoundedElasticSize=" + CALLS;

    @Setup
    public void install() {
        if (Boolean.getBoolean(ON_FIBERS)) {
            Schedulers.setFactory(FiberScheduler.factory());
        }
    }

    @Benchmark
    @Fork(jvmArgsAppend = "-D" + ON_FIBERS + "=true")
    public long fibers() {
        return makeCalls();
    }

    /** One round takes seconds. */
    @Benchmark
    @Warmup(iterations = 0)
    @Measurement(iterations = 1)
    public long platformThreads() {
        return makeCalls();
    }

    @Benchmark
    @Fork(jvmArgsAppend = VIRTUAL)
    @Warmup(iterations = 0)
    @Measurement(iterations = 1)
    public long virtualThreads() {
        return makeCalls();
    }

    @Benchmark
    @Fork(jvmArgsAppend = {VIRTUAL, THREAD_FOR_EACH})
    public long aVirtualThreadForEach() {
        return makeCalls();
    }

    private static long makeCalls() {
        Mono<Boolean> call = Mono.fromCallable(() -> {
                    Thread.sleep(10);
                    return true;
                })
                .subscribeOn(Schedulers.boundedElastic());
        return Flux.range(0, CALLS)
                .flatMap(i -> call, CALLS)
                .count()
                .blockOptional()
                .orElseThrow();
    }
}
