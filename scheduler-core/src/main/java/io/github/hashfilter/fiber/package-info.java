/**
 * Tasks on virtual threads, in parallel, by turns or step by step. Start at
 * {@link io.github.hashfilter.fiber.FiberScheduler}.
 *
 * <p>No argument or result is null unless it is marked {@code @Nullable}.
 */
@NullMarked
package io.github.hashfilter.fiber;

import org.jspecify.annotations.NullMarked;
