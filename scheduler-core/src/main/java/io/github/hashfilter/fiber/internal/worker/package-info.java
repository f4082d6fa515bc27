/** Reactor's {@code Scheduler.Worker}: runs immediate, delayed and periodic tasks in order on one fiber. */
@NullMarked
package io.github.hashfilter.fiber.internal.worker;

import org.jspecify.annotations.NullMarked;
