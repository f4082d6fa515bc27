package io.github.hashfilter.internal.store.expiry;

import io.github.hashfilter.internal.store.Stamps;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * A store's present: its time and its count of insertions. Neither ever goes back, so a key that is gone stays gone.
 */
public final class StoreClock {
    public final int mask;
    public final ExpiryPolicy policy;
    private final LongSupplier millis;
    private final AtomicLong time = new AtomicLong(Long.MIN_VALUE);
    private final AtomicLong insertions = new AtomicLong();

    public StoreClock(ExpiryPolicy policy, LongSupplier millis) {
        this.policy = policy;
        this.mask = policy.stamps();
        this.millis = millis;
    }

    /** Reads the clock, if any key's life depends on it. Returns whether time has moved. */
    public boolean tick() {
        if (!has(Stamps.FIRST_SEEN | Stamps.LAST_SEEN)) {
            return false;
        }
        long now = millis.getAsLong();
        return now > time.get() && time.getAndAccumulate(now, Math::max) < now;
    }

    public long time() {
        return time.get();
    }

    public long insertions() {
        return insertions.get();
    }

    /** Catches up with a present that was saved. */
    public void reach(long savedTime, long savedInsertions) {
        if (savedTime > time.get()) {
            time.set(savedTime);
        }
        if (has(Stamps.NUMBER) && savedInsertions > insertions.get()) {
            insertions.set(savedInsertions);
        }
    }

    /** Stamps a key that is new now. */
    void stampNew(Stamps stamps) {
        stamps.number = has(Stamps.NUMBER) ? nextNumber() : Stamps.UNNUMBERED;
        stamps.firstSeen = time.get();
        stamps.lastSeen = stamps.firstSeen;
    }

    long nextNumber() {
        return insertions.incrementAndGet();
    }

    boolean has(int stamps) {
        return (mask & stamps) != 0;
    }

    boolean keeps(Stamps stamps) {
        return (!has(Stamps.NUMBER) || insertions.get() - stamps.number < policy.maximumSize())
                && (!has(Stamps.FIRST_SEEN) || time.get() - stamps.firstSeen < policy.afterFirstSeen())
                && (!has(Stamps.LAST_SEEN) || time.get() - stamps.lastSeen < policy.afterLastSeen());
    }
}
