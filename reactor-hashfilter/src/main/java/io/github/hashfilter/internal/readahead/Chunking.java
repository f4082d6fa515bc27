package io.github.hashfilter.internal.readahead;

/**
 * How a subscription gathers rows into chunks.
 *
 * @param readAhead the largest chunk
 * @param lingerNanos how long a row may wait for others to join it
 * @param chosen whether the user asked for chunks. If not, a local filter gets them only from a source that has earned
 *     it
 */
public record Chunking(int readAhead, long lingerNanos, boolean chosen) {
    public static final Chunking NONE = new Chunking(1, 0, true);

    public boolean lingers() {
        return lingerNanos > 0 && readAhead > 1;
    }
}
