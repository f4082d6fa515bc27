/** Joins fibers to publishers: a body as a {@code Mono} or {@code Flux}, and a fiber's wait for a {@code Mono}. */
@NullMarked
package io.github.hashfilter.fiber.internal.publisher;

import org.jspecify.annotations.NullMarked;
