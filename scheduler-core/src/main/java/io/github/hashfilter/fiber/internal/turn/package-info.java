/** Decides which task runs next, when only one may. A parallel scheduler has no use for it. */
@NullMarked
package io.github.hashfilter.fiber.internal.turn;

import org.jspecify.annotations.NullMarked;
