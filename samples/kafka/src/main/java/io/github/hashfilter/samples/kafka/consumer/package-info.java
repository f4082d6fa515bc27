/** The consumer to copy. Start at {@code LedgerService}. Nothing here depends on the demo. */
@NullMarked
package io.github.hashfilter.samples.kafka.consumer;

import org.jspecify.annotations.NullMarked;
