/** Sends and receives through Reactor, holding no thread while it waits. */
@NullMarked
package io.github.hashfilter.channel.internal.reactive;

import org.jspecify.annotations.NullMarked;
