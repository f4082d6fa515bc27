/** Waits on several channels at once, and runs exactly one clause. */
@NullMarked
package io.github.hashfilter.channel.internal.select;

import org.jspecify.annotations.NullMarked;
