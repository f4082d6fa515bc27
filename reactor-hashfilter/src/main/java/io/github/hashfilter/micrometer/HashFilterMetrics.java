package io.github.hashfilter.micrometer;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeySet;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;

/**
 * Micrometer binders. Each meter has the tag {@code name}, and is read only when the registry asks, so it costs a row
 * nothing. As usual in Micrometer, a registry holds the filter or the set weakly.
 *
 * <p>Micrometer is an optional dependency: add {@code io.micrometer:micrometer-core}, and in a module, {@code requires
 * micrometer.core}.
 */
@SuppressWarnings("exports") // Micrometer is optional, so a module that uses this class requires it itself.
public final class HashFilterMetrics {
    private HashFilterMetrics() {}

    /**
     * Reports {@code hashfilter.rows} and {@code hashfilter.repeats}: the rows decided, and those of them rejected.
     *
     * @param name tells it from other filters
     * @param filter the filter whose operators are in use, with all its settings made
     * @return the binder
     */
    public static MeterBinder ofFilter(String name, HashFilter<?> filter) {
        requireNonNull(name, "name");
        requireNonNull(filter, "filter");
        return registry -> {
            FunctionCounter.builder("hashfilter.rows", filter, source ->
                            (double) source.stats().rows())
                    .description("Rows that the filter has decided")
                    .tag("name", name)
                    .register(registry);
            FunctionCounter.builder("hashfilter.repeats", filter, source ->
                            (double) source.stats().rejected())
                    .description("Rows that the filter has rejected")
                    .tag("name", name)
                    .register(registry);
        };
    }

    /**
     * Reports {@code hashfilter.set.size} and {@code hashfilter.set.memory}.
     *
     * @param name tells it from other sets
     * @param set the set
     * @return the binder
     */
    public static MeterBinder ofSet(String name, KeySet<?> set) {
        requireNonNull(name, "name");
        requireNonNull(set, "set");
        return registry -> {
            Gauge.builder("hashfilter.set.size", set, source -> (double) source.size())
                    .description("Keys in the set")
                    .tag("name", name)
                    .register(registry);
            Gauge.builder("hashfilter.set.memory", set, source -> (double) source.memoryBytes())
                    .description("Heap that the set holds")
                    .baseUnit(BaseUnits.BYTES)
                    .tag("name", name)
                    .register(registry);
        };
    }
}
