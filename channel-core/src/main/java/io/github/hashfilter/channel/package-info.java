/**
 * Channels between threads, fibers and reactive streams. Start at {@link io.github.hashfilter.channel.Channel}.
 *
 * <p>No argument or result is null unless it is marked {@code @Nullable}.
 */
@NullMarked
package io.github.hashfilter.channel;

import org.jspecify.annotations.NullMarked;
