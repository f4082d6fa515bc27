/** Decides what becomes of a row, from its key and the set's answer. */
@NullMarked
package io.github.hashfilter.internal.filter;

import org.jspecify.annotations.NullMarked;
