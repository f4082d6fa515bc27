/** Keeps a scheduler's time, real or virtual, and fires its timers. */
@NullMarked
package io.github.hashfilter.fiber.internal.time;

import org.jspecify.annotations.NullMarked;
