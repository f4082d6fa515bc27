/** A set in PostgreSQL, whose keys commit together with their work. Needs R2DBC. */
@NullMarked
package io.github.hashfilter.postgres;

import org.jspecify.annotations.NullMarked;
