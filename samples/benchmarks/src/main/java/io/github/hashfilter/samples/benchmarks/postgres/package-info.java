/** Work that happens once in PostgreSQL, beside the same written by hand. */
@NullMarked
package io.github.hashfilter.samples.benchmarks.postgres;

import org.jspecify.annotations.NullMarked;
