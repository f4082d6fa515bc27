package io.github.hashfilter.internal.store;

import io.github.hashfilter.internal.table.EncodedKey;

/** Hears of a store's changes, under the lock of the shard that changed. It must be quick. */
public interface Journal {
    Journal NONE = new Journal() {};

    /** Called with no lock held, before a call that may change the store. It may wait, or throw to refuse the call. */
    default void beforeChange() {}

    /** For how many keys an operator may have asked its source. Zero if it must ask for no more on this thread. */
    default int keysToRequest() {
        return Integer.MAX_VALUE;
    }

    /** Arranges one quick call when there is room again, unless there is room now. Returns whether it did. */
    default boolean callWhenRoom(Runnable callback) {
        return false;
    }

    /** The key is in the store, with these stamps. */
    default void put(EncodedKey key, Stamps stamps) {}

    default void remove(EncodedKey key) {}

    default void clear() {}
}
