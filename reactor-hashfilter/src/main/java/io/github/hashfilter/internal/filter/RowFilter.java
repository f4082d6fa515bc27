package io.github.hashfilter.internal.filter;

import io.github.hashfilter.internal.readahead.ReuseDetector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one subscription makes of its rows. Its methods are never called at the same time, and none throws, unless it
 * says so. A filter that cannot go on reports a {@link #failure}. A row that was passed to {@link #decide} is the
 * filter's to dispose of.
 */
public interface RowFilter<T, R> {
    /** Makes these rows the current chunk. Has no effect on any decision. */
    void prepare(List<? extends T> rows);

    /** Decides the row at this position of the current chunk. Returns what to emit for it, or null. */
    @Nullable
    R decide(T row, int position);

    /** As {@link #decide}, for a row that is in no chunk. */
    @Nullable
    R decideAlone(T row);

    /** Lets go of the current chunk, since the next may never come. */
    void endChunk();

    /** The error that ends the stream, after whatever the last decision returned. */
    @Nullable
    Throwable failure();

    /** Disposes of a row that will never be decided. May be called from any thread, at any time. */
    void discard(T row);

    /** Whether chunks would be faster just now. May be called from any thread, at any time. */
    default boolean gainsFromChunks() {
        return false;
    }

    /** From now on shows each row and its key to this detector, or to none. */
    default void reportTo(@Nullable ReuseDetector detector) {}

    /** A hash of what a key holds at this moment. Throws if the key cannot be read. */
    default int contentHash(Object key) {
        return key.hashCode();
    }
}
