/**
 * Sets of keys, and the operators that filter a {@code Flux} against them. Start at
 * {@link io.github.hashfilter.HashFilters}.
 *
 * <p>No argument or result is null unless it is marked {@code @Nullable}.
 */
@NullMarked
package io.github.hashfilter;

import org.jspecify.annotations.NullMarked;
