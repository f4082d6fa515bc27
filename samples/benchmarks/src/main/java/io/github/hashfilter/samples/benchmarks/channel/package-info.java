/** Channels, beside the JDK's queues, Kotlin's channels, Reactor's Sinks and a bare JCTools queue. */
@NullMarked
package io.github.hashfilter.samples.benchmarks.channel;

import org.jspecify.annotations.NullMarked;
