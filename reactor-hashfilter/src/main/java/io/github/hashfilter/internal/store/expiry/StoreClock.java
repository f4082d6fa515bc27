package io.github.hashfilter.internal.store.expiry;

import io.github.hashfilter.internal.store.Stamps;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A store's present: its time and its count of insertions. Neither ever goes back, so a key that is gone stays gone.
 *
 * <p>The time advances as its source does. When the source steps back, the time goes on from where it was, and is ahead
 * of the source from then on. A reading replaces only one that was taken before it, so a race between two threads never
 * looks like a step back.
 */
public final class StoreClock {
    /** Virtual time starts at zero. No wall clock reads less than this, which is ten years. */
    private static final long EARLIEST_WALL_MILLIS = TimeUnit.DAYS.toMillis(3_650);

    /** What a source read, and the store's time at that moment. */
    public record Reading(Object source, long millis, long time) {
        private static final Reading NONE = new Reading(Reading.class, Long.MIN_VALUE, Long.MIN_VALUE);

        /** How far the time is ahead of the source. */
        public long offset() {
            return time - millis;
        }
    }

    public final int mask;
    public final ExpiryPolicy policy;
    private final TimeSource source;
    private final AtomicReference<Reading> last = new AtomicReference<>(Reading.NONE);
    private final AtomicLong insertions = new AtomicLong();

    public StoreClock(ExpiryPolicy policy, TimeSource source) {
        this.policy = policy;
        this.mask = policy.stamps();
        this.source = source;
    }

    /** Reads the clock, if any key's life depends on it. Returns whether time has moved. */
    public boolean tick() {
        while (has(Stamps.FIRST_SEEN | Stamps.LAST_SEEN)) {
            Reading before = last.get();
            long millis = source.millis();
            // One virtual time may stand just where the last one ended.
            if (millis == before.millis && (millis >= EARLIEST_WALL_MILLIS || source.identity() == before.source)) {
                return false;
            }
            Object identity = source.identity();
            long time = before == Reading.NONE ? millis : before.time + elapsed(before, identity, millis);
            if (last.compareAndSet(before, new Reading(identity, millis, time))) {
                return time != before.time;
            }
        }
        return false;
    }

    private static long elapsed(Reading before, Object identity, long millis) {
        if (identity != before.source && Math.min(millis, before.millis) < EARLIEST_WALL_MILLIS) {
            // Virtual time has begun, and all of it has passed since; or it has ended.
            return millis < EARLIEST_WALL_MILLIS ? Math.max(0, millis) : 0;
        }
        return Math.max(0, millis - before.millis);
    }

    /** Goes on from a time that was saved, adding what the source says has passed since. Before the store is used. */
    public void resume(long savedTime, long savedOffset) {
        long millis = source.millis();
        last.set(new Reading(source.identity(), millis, Math.max(savedTime, millis + savedOffset)));
    }

    /** A clock for another policy, which stands at this one's time and at this count. */
    public StoreClock under(ExpiryPolicy other, long count) {
        StoreClock clock = new StoreClock(other, source);
        clock.last.set(last.get());
        clock.insertions.set(count);
        return clock;
    }

    public Reading reading() {
        return last.get();
    }

    public long time() {
        return last.get().time;
    }

    public long insertions() {
        return insertions.get();
    }

    /** Catches up with a count that was saved. */
    public void reach(long savedInsertions) {
        if (has(Stamps.NUMBER) && savedInsertions > insertions.get()) {
            insertions.set(savedInsertions);
        }
    }

    /** Stamps a key that is new now. */
    void stampNew(Stamps stamps) {
        stamps.number = has(Stamps.NUMBER) ? nextNumber() : Stamps.UNNUMBERED;
        stamps.firstSeen = time();
        stamps.lastSeen = stamps.firstSeen;
    }

    long nextNumber() {
        return insertions.incrementAndGet();
    }

    boolean has(int stamps) {
        return (mask & stamps) != 0;
    }

    public boolean keeps(Stamps stamps) {
        return (!has(Stamps.NUMBER) || insertions.get() - stamps.number < policy.maximumSize())
                && (!has(Stamps.FIRST_SEEN) || time() - stamps.firstSeen < policy.afterFirstSeen())
                && (!has(Stamps.LAST_SEEN) || time() - stamps.lastSeen < policy.afterLastSeen());
    }
}
