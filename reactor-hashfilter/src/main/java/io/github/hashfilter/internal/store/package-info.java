/** A concurrent set of byte strings, in shards. Knows nothing of Reactor or of key types. */
@NullMarked
package io.github.hashfilter.internal.store;

import org.jspecify.annotations.NullMarked;
