package io.github.hashfilter.internal.filter;

import org.jspecify.annotations.Nullable;

/**
 * What an operator emits for a row.
 *
 * @param marker makes the result for every row. Without one, the rows that pass are emitted as they are.
 * @param nullKeyPasses what the marker is told of a row that is kept though it has no key
 */
public record Output<T, R>(@Nullable Marker<T, R> marker, boolean nullKeyPasses) {
    private static final Output<?, ?> ROWS = new Output<>(null, true);

    /** Makes a row's result. */
    public interface Marker<T, R> {
        R mark(T row, boolean passes);
    }

    @SuppressWarnings("unchecked") // It holds nothing of either type.
    public static <T> Output<T, T> rows() {
        return (Output<T, T>) ROWS;
    }

    public static <T, R> Output<T, R> marked(Marker<T, R> marker) {
        return new Output<>(marker, true);
    }

    public static <T> Output<T, Boolean> whetherInserted() {
        return new Output<>((row, passes) -> passes, false);
    }
}
