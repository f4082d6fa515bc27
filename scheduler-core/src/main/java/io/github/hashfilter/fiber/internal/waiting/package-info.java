/** Waits for a condition, by parking or with a {@code Mono}. Knows nothing of tasks. */
@NullMarked
package io.github.hashfilter.fiber.internal.waiting;

import org.jspecify.annotations.NullMarked;
