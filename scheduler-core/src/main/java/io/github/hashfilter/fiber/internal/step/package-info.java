/** Drives a stepped scheduler from its caller's thread, a tick at a time. */
@NullMarked
package io.github.hashfilter.fiber.internal.step;

import org.jspecify.annotations.NullMarked;
