/** Holds a channel's items, with an exact bound and close. Knows nothing of who waits. */
@NullMarked
package io.github.hashfilter.channel.internal.buffer;

import org.jspecify.annotations.NullMarked;
