package io.github.hashfilter;

import java.io.Closeable;
import java.io.IOException;

/**
 * A set that survives a restart or a crash. It lives in memory and logs its changes to a file, which reopens to the
 * state of the last flush that completed.
 *
 * <p>A thread of its own does all the writing, so an interrupt never closes the file. If changes outrun the disk by 32
 * MiB, a thread that may block waits. A Reactor non-blocking thread never does: there an operator stops requesting rows
 * until there is room, and a direct change is refused once 512 MiB are waiting. After a failed write, every change
 * throws {@link java.io.UncheckedIOException} and the file keeps its last flush. After {@link #close}, every change
 * throws {@link IllegalStateException}.
 *
 * <p>{@link KeySet.Builder#open} makes one. Any method added to this interface later will have a default.
 *
 * @param <K> the type of the keys
 */
public interface DurableKeySet<K> extends KeySet<K>, Closeable {
    /**
     * Waits until every change made so far is on the disk. An interrupt does not end the wait, and its flag is kept.
     *
     * @throws IOException if this or an earlier write failed, or the set is closed
     * @throws IllegalStateException on a Reactor non-blocking thread
     */
    void flush() throws IOException;

    /**
     * Flushes, and lets go of the file even if that fails. Closing again does nothing.
     *
     * @throws IOException if this or an earlier write failed
     * @throws IllegalStateException on a Reactor non-blocking thread, where it cannot wait; the set still closes
     */
    @Override
    void close() throws IOException;
}
