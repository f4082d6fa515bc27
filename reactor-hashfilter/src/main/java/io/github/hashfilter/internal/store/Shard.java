package io.github.hashfilter.internal.store;

/** A share of a store's keys. Its own monitor guards it, and the caller of these methods holds that. */
public interface Shard {
    long size();

    /** About how many bytes a journal would take for the live keys. Does not read the clock. */
    long recordBytes();

    /** Tells the journal of every live key. */
    void describeTo(Journal target);

    /** Sizes the table for this many keys, and keeps it that large. */
    void reserve(long keys);

    void clear();

    /** Whether its keys have moved to other shards. */
    default boolean isRetired() {
        return false;
    }
}
