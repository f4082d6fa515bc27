package io.github.hashfilter.internal.readahead;

import io.github.hashfilter.internal.subscriber.StallDetector;
import java.util.function.LongSupplier;

/**
 * Decides whether a source has earned read-ahead: it must give an unbroken run of new objects, each request answered at
 * once. Reuse of an object ends read-ahead for good. A stall ends it until the next run, which must be twice as long.
 *
 * <p>Rows that are read ahead are not timed. Only the {@link StallDetector} reports a stall then, and it does not take
 * a garbage collection for one.
 */
public final class ReadAheadPolicy {
    static final long FIRST_RUN = 4096;
    /** The run that is needed halves after this many rows without a stall, so that old stalls are forgiven. */
    static final long ROWS_TO_FORGIVE = 1 << 22;
    /** For a request of up to a chunk, downstream's time included: behind slow work, chunks gain nothing. */
    static final long AT_ONCE_NANOS = 2_000_000;

    /** Smaller requests share one reading of the clock, which would cost them more than their rows do. */
    private static final int ROWS_PER_READING = 32;

    private final ReuseDetector reuse;
    private final LongSupplier nanoClock;
    private long runNeeded = FIRST_RUN;
    /** The detector's count of new objects when the run began. */
    private long runStart;

    private long rowsSinceStall;
    private boolean earned;
    private boolean ranDry;
    private long rowsSinceReading;
    private long lastReading;

    public ReadAheadPolicy(ReuseDetector reuse, LongSupplier nanoClock) {
        this.reuse = reuse;
        this.nanoClock = nanoClock;
        this.lastReading = nanoClock.getAsLong();
    }

    public boolean isEarned() {
        return earned && !reuse.sawReuse();
    }

    public boolean isRefusedForGood() {
        return reuse.sawReuse();
    }

    /** Rows that were read ahead had to be emitted by another thread. */
    public void onStall() {
        earned = false;
        runNeeded *= 2;
        runStart = reuse.newObjects();
        rowsSinceStall = 0;
    }

    /** Takes note of a request that has returned, having given this many rows, and perhaps emptied a backlog. */
    public void afterRequest(long rows, boolean dry) {
        ranDry = dry;
        reuse.forgetLastRow();
        rowsSinceStall += rows;
        if (rowsSinceStall >= ROWS_TO_FORGIVE) {
            runNeeded = Math.max(FIRST_RUN, runNeeded / 2);
            rowsSinceStall = 0;
        }
        rowsSinceReading += rows;
        if (!earned && (ranDry || rowsSinceReading >= ROWS_PER_READING)) {
            long now = nanoClock.getAsLong();
            if (now - lastReading > AT_ONCE_NANOS) {
                runStart = reuse.newObjects();
            }
            lastReading = now;
            rowsSinceReading = 0;
            earned = reuse.newObjects() - runStart >= runNeeded;
        }
    }

    /** The wait for a backlog that ran dry held no row up, so it does not break the run. */
    public void beforeRequest() {
        if (ranDry && !earned) {
            lastReading = nanoClock.getAsLong();
        }
    }
}
