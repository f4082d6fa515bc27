/** Turns keys into bytes, which are stored data: see docs/file-format.md. */
@NullMarked
package io.github.hashfilter.internal.codec;

import org.jspecify.annotations.NullMarked;
