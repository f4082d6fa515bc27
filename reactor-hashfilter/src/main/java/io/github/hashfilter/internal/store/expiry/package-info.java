/** What expiry adds to the store: shards that forget by age or by count, within a memory limit. */
@NullMarked
package io.github.hashfilter.internal.store.expiry;

import org.jspecify.annotations.NullMarked;
