/** The sets as the operators see them, with typed keys. */
@NullMarked
package io.github.hashfilter.internal.set;

import org.jspecify.annotations.NullMarked;
