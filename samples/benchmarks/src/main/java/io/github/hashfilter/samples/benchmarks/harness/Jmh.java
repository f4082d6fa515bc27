package io.github.hashfilter.samples.benchmarks.harness;

import java.io.OutputStream;
import java.io.PrintStream;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormat;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One round of forks on one library, each a new JVM that has default flags but for the heap size. A benchmark runs once
 * in a round, however many cells ask for its results.
 */
public final class Jmh {
    /** The tables are the output. A failure is thrown. */
    private static final OutputFormat SILENCE = OutputFormatFactory.createFormatInstance(
            new PrintStream(OutputStream.nullOutputStream()), VerboseMode.SILENT);

    private record Fork(Class<?> benchmark, String method, Map<String, ?> params) {
        @Override
        public String toString() {
            return benchmark.getSimpleName() + "." + method + " " + new TreeMap<>(params).values();
        }
    }

    private final Map<Fork, RunResult> results = new HashMap<>();
    final Library library;

    Jmh(Library library) {
        this.library = library;
    }

    RunResult resultOf(Class<?> benchmark, String method, Map<String, ?> params) {
        return results.computeIfAbsent(new Fork(benchmark, method, params), this::run);
    }

    private RunResult run(Fork fork) {
        System.err.println("  running " + fork + (library == Library.CURRENT ? "" : " on the baseline"));
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(Pattern.quote(fork.benchmark.getName() + "." + fork.method) + "$")
                .forks(1)
                .shouldFailOnError(true);
        fork.params.forEach((name, value) -> options.param(name, value.toString()));
        // JMH has no option for a fork's class path: it passes this property on.
        String ownClassPath = System.setProperty("java.class.path", library.classPathProperty());
        try {
            return new Runner(options.build(), SILENCE).runSingle();
        } catch (RunnerException failure) {
            throw new IllegalStateException(fork + " failed", failure);
        } finally {
            System.setProperty("java.class.path", ownClassPath);
        }
    }
}
