/** Claims on keys: the sole right to process one, and the queue of those who wait for it. */
@NullMarked
package io.github.hashfilter.internal.claim;

import org.jspecify.annotations.NullMarked;
