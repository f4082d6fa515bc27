package io.github.hashfilter.samples.benchmarks.harness;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.openjdk.jmh.results.Result;

/** What a cell of a table measures: one figure from one fork. */
public interface Trial {
    /** A dash in the table. */
    Trial NONE = jmh -> Double.NaN;

    double runOn(Jmh jmh);

    /** The median score, in the benchmark's own unit. */
    static Trial time(Class<?> benchmark, String method, Map<String, ?> params) {
        return jmh -> median(jmh.resultOf(benchmark, method, params).getPrimaryResult());
    }

    /** The median of what the benchmark put in its {@link Measured}. */
    static Trial measured(Class<?> benchmark, String method, Map<String, ?> params) {
        return counter(benchmark, method, params, "value");
    }

    /** The median of one of the benchmark's own counters. */
    static Trial counter(Class<?> benchmark, String method, Map<String, ?> params, String name) {
        return jmh -> median(requireNonNull(
                jmh.resultOf(benchmark, method, params).getSecondaryResults().get(name), name));
    }

    default Trial dividedBy(double divisor) {
        return jmh -> runOn(jmh) / divisor;
    }

    /** This trial on a library that has the method, and the other on one that is too old. */
    default Trial ifLibraryHas(Class<?> type, String method, Trial otherwise) {
        return jmh -> (jmh.library.has(type, method) ? this : otherwise).runOn(jmh);
    }

    private static double median(Result<?> result) {
        return result.getStatistics().getPercentile(50);
    }
}
