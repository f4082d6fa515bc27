/** The hash tables of a store's shards, and the pages that hold their keys. */
@NullMarked
package io.github.hashfilter.internal.table;

import org.jspecify.annotations.NullMarked;
