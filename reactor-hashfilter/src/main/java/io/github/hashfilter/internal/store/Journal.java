package io.github.hashfilter.internal.store;

import io.github.hashfilter.internal.table.EncodedKey;

/** Hears of a store's changes, under the lock of the shard that changed. It must be quick. */
public interface Journal {
    Journal NONE = new Journal() {};

    /** Called with no lock held, before a call that may change the store. It may wait, or throw to refuse the call. */
    default void beforeChange() {}

    /** The key is in the store, with these stamps. */
    default void put(EncodedKey key, Stamps stamps) {}

    default void remove(EncodedKey key) {}

    default void clear() {}
}
