/** Queues the senders and receivers that wait on a buffer, and wakes them. Nothing here blocks. */
@NullMarked
package io.github.hashfilter.channel.internal.waiting;

import org.jspecify.annotations.NullMarked;
