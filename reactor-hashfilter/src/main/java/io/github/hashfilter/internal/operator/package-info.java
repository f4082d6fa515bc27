/** Assembles each operator, and picks the subscriber for each subscription. */
@NullMarked
package io.github.hashfilter.internal.operator;

import org.jspecify.annotations.NullMarked;
