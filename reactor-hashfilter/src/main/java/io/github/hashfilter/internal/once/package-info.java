/** Runs work once for each key, under a claim on that key. */
@NullMarked
package io.github.hashfilter.internal.once;

import org.jspecify.annotations.NullMarked;
