package io.github.hashfilter.internal.filter;

/** A window ends after this many rows, or this long after its first. Either may be {@link #UNLIMITED}. */
public record WindowSize(long rows, long nanos) {
    public static final long UNLIMITED = Long.MAX_VALUE;
    static final WindowSize WHOLE_STREAM = new WindowSize(UNLIMITED, UNLIMITED);
}
