/** Runs a Reactor pipeline on one shuffled, stepped scheduler, and says how it ended. */
@NullMarked
package io.github.hashfilter.fiber.internal.simulation;

import org.jspecify.annotations.NullMarked;
