/** Decides whether a source may be read ahead. */
@NullMarked
package io.github.hashfilter.internal.readahead;

import org.jspecify.annotations.NullMarked;
