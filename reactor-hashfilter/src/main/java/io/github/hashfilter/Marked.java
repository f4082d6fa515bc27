package io.github.hashfilter;

/**
 * A row, and whether it would have passed the filter. {@link HashFilter#isIn}, {@link HashFilter#notIn},
 * {@link HashFilter#notInAndUpdate} and {@link HashFilter#notInAndUpdateRowwise} emit these.
 *
 * @param value the row
 * @param matches true if the filtering form of the operator would have emitted it
 * @param <T> the type of the row
 */
public record Marked<T>(T value, boolean matches) {}
