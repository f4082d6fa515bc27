package io.github.hashfilter.internal.store.expiry;

import io.github.hashfilter.internal.store.Stamps;

/**
 * How long keys are kept. Each bound that is set needs one stamp on every key.
 *
 * @param maximumSize in insertions, or {@link #NONE}
 * @param afterFirstSeen in milliseconds, or {@link #NONE}
 * @param afterLastSeen in milliseconds, or {@link #NONE}
 */
public record ExpiryPolicy(long maximumSize, long afterFirstSeen, long afterLastSeen) {
    public static final long NONE = Long.MAX_VALUE;
    public static final ExpiryPolicy KEEP_ALL = new ExpiryPolicy(NONE, NONE, NONE);

    /** Which stamps a key bears: a bit for each of {@link Stamps#NUMBER}, {@code FIRST_SEEN} and {@code LAST_SEEN}. */
    public int stamps() {
        return (maximumSize == NONE ? 0 : Stamps.NUMBER)
                | (afterFirstSeen == NONE ? 0 : Stamps.FIRST_SEEN)
                | (afterLastSeen == NONE ? 0 : Stamps.LAST_SEEN);
    }

    public boolean forgets() {
        return stamps() != 0;
    }
}
