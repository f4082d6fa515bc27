package io.github.hashfilter;

import io.github.hashfilter.internal.filter.WindowSize;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The span of rows that the batch rule looks at: a repeat passes if its key was inserted in the same window. Windows
 * are counted in rows from the start of each subscription. They hold no row back, and do not depend on demand or
 * buffering.
 */
public final class Window {
    static final Window DEFAULT = ofSize(1024);
    private static final Window WHOLE_STREAM = new Window(Long.MAX_VALUE, null);

    private final long rows;
    private final @Nullable Duration time;

    private Window(long rows, @Nullable Duration time) {
        if (rows < 1) {
            throw new IllegalArgumentException("A window's size must be at least 1, but is " + rows);
        }
        if (time != null && (time.isZero() || time.isNegative())) {
            throw new IllegalArgumentException("A window's time must be positive, but is " + time);
        }
        this.rows = rows;
        this.time = time;
    }

    /**
     * Ends each window after a number of rows.
     *
     * @param rows at least 1
     * @return the window
     * @throws IllegalArgumentException if the size is below 1
     */
    public static Window ofSize(int rows) {
        return new Window(rows, null);
    }

    /**
     * Ends each window after a number of rows, or some time after its first row, whichever comes first. The clock is
     * that of {@code Schedulers.parallel()}, so virtual time works. No timer runs.
     *
     * @param rows at least 1
     * @param time positive
     * @return the window
     * @throws IllegalArgumentException if the size or the time is not positive
     */
    public static Window ofSizeOrTime(int rows, Duration time) {
        return new Window(rows, Objects.requireNonNull(time, "time"));
    }

    /** {@return one window for the whole subscription, which then keeps its own copy of each key that it inserts} */
    public static Window wholeStream() {
        return WHOLE_STREAM;
    }

    WindowSize size() {
        return new WindowSize(rows, time == null ? WindowSize.UNLIMITED : TimeUnit.NANOSECONDS.convert(time));
    }

    /** Two windows are equal when their sizes and times are. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Window window && rows == window.rows && Objects.equals(time, window.time);
    }

    @Override
    public int hashCode() {
        return Objects.hash(rows, time);
    }

    @Override
    public String toString() {
        return rows == Long.MAX_VALUE
                ? "Window[whole stream]"
                : "Window[" + rows + " rows" + (time == null ? "" : " or " + time) + "]";
    }
}
