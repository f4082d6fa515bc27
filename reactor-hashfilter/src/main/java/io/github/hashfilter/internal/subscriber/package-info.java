/** Subscribers that gather rows into chunks and keep Reactor's rules for demand, cancelling and threads. */
@NullMarked
package io.github.hashfilter.internal.subscriber;

import org.jspecify.annotations.NullMarked;
