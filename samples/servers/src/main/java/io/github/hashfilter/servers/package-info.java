/** Starts real servers on loopback, for the tests and the samples. */
@NullMarked
package io.github.hashfilter.servers;

import org.jspecify.annotations.NullMarked;
