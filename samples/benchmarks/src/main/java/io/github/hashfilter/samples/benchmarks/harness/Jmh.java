package io.github.hashfilter.samples.benchmarks.harness;

import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormat;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.ListStatistics;

/** Runs one benchmark method at a time, each in new JVMs that have default flags but for the heap size. */
public final class Jmh {
    /** The tables are the output. A failure is thrown. */
    private static final OutputFormat SILENCE = OutputFormatFactory.createFormatInstance(
            new PrintStream(OutputStream.nullOutputStream()), VerboseMode.SILENT);

    private final int forks;

    public Jmh(int forks) {
        this.forks = forks;
    }

    /** Each contender's median over its forks. They take turns, so that a change in the machine's speed hits all. */
    public <C> double[] inTurn(ToDoubleFunction<C> oneFork, C[] contenders) {
        double[][] results = new double[contenders.length][forks];
        for (int fork = 0; fork < forks; fork++) {
            for (int i = 0; i < contenders.length; i++) {
                results[i][fork] = oneFork.applyAsDouble(contenders[i]);
            }
        }
        return Arrays.stream(results)
                .mapToDouble(scores -> new ListStatistics(scores).getPercentile(50))
                .toArray();
    }

    /** As {@link #inTurn}, where the contenders are methods of one benchmark. */
    public double[] scores(Class<?> benchmark, Map<String, ?> params, String... methods) {
        return inTurn(method -> score(benchmark, method, params), methods);
    }

    /** One fork's median score, in the benchmark's own unit. */
    public double score(Class<?> benchmark, String method, Map<String, ?> params) {
        return median(run(benchmark, method, params).getPrimaryResult());
    }

    /** The median of what the benchmark put in its {@link Measured}. */
    public double measured(Class<?> benchmark, String method, Map<String, ?> params) {
        return counters(benchmark, method, params).applyAsDouble("value");
    }

    /** The median of each of the benchmark's own counters, by name. */
    public ToDoubleFunction<String> counters(Class<?> benchmark, String method, Map<String, ?> params) {
        RunResult result = run(benchmark, method, params);
        return name ->
                median(Objects.requireNonNull(result.getSecondaryResults().get(name), name));
    }

    private RunResult run(Class<?> benchmark, String method, Map<String, ?> params) {
        System.err.println("  running " + benchmark.getSimpleName() + "." + method + " " + params);
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(Pattern.quote(benchmark.getName() + "." + method) + "$")
                .forks(1)
                .shouldFailOnError(true);
        params.forEach((name, value) -> options.param(name, value.toString()));
        try {
            return new Runner(options.build(), SILENCE).runSingle();
        } catch (RunnerException failure) {
            throw new IllegalStateException(benchmark.getSimpleName() + "." + method + " failed", failure);
        }
    }

    private static double median(Result<?> result) {
        return result.getStatistics().getPercentile(50);
    }
}
