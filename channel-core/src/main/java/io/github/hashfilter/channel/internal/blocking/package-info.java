/** Makes a thread wait on a channel: spinning, parking, timeouts and interrupts. */
@NullMarked
package io.github.hashfilter.channel.internal.blocking;

import org.jspecify.annotations.NullMarked;
