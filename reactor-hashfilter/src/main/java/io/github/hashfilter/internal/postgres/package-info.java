/** The table, transactions and shared connections behind PostgresSharedSet. */
@NullMarked
package io.github.hashfilter.internal.postgres;

import org.jspecify.annotations.NullMarked;
