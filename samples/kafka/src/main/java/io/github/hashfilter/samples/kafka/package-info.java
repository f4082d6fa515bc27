/** The demo, which starts servers and kills consumers. The code to copy is in the package {@code consumer}. */
@NullMarked
package io.github.hashfilter.samples.kafka;

import org.jspecify.annotations.NullMarked;
