package io.github.hashfilter.internal.store;

import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.KeyHasher;
import io.github.hashfilter.internal.table.Table;
import java.util.List;

/**
 * The shards of one kind that a {@link Store} spreads its keys over, by the low bits of their hashes. The methods for
 * one key mean what the store's do.
 */
public abstract class ShardGroup {
    /** Each chunk visits every shard's few objects, so more would cost cache misses. */
    protected static final int SHARDS = 32;
    /** About where a set outgrows a core's own cache. */
    protected static final long CACHED_BYTES = 2 << 20;

    protected static final int BYTES_PER_SHORT_KEY = 32;

    public final KeyHasher hasher;
    /** Set before the store is shared. */
    public Journal journal = Journal.NONE;

    protected ShardGroup(KeyHasher hasher) {
        this.hasher = hasher;
    }

    protected abstract List<? extends Shard> shards();

    protected abstract boolean contains(EncodedKey key);

    protected boolean isRepeat(EncodedKey key) {
        return contains(key);
    }

    protected abstract boolean insert(EncodedKey key);

    protected abstract boolean remove(EncodedKey key);

    /** Sizes the tables for this many keys in all. */
    protected void reserve(long keys) {
        List<? extends Shard> shards = shards();
        double mean = (double) keys / shards.size();
        // The fullest shard lies within four standard deviations of the mean.
        long share = (long) Math.ceil(shards.size() == 1 ? mean : mean + 4 * Math.sqrt(mean));
        for (Shard shard : shards) {
            synchronized (shard) {
                shard.reserve(share);
            }
        }
    }

    protected abstract long memoryBytes();

    protected abstract boolean outgrewCache();

    // What expiry adds.

    /** Brings the time up to date, before a call on the whole set. */
    protected void readClock() {}

    protected void restore(EncodedKey key, Stamps saved) {
        insert(key);
    }

    protected void endRestore() {}

    /** How many bytes follow the key in a record. */
    protected int trailerBytes() {
        return 0;
    }

    // For a prefetch, which takes no lock.

    /** Each shard's current table. The shards replace the elements. */
    protected abstract Table[] tables();

    /** Reads the place where this shard will write its next record. */
    protected abstract long touchEnd(int shard);

    /** As {@link #insert}, for a key whose probe of this segment began some time ago. */
    protected boolean insertFrom(Table probed, long[] segment, EncodedKey key) {
        return insert(key);
    }

    /** As {@link #contains}, for a key whose probe of this segment began some time ago. */
    protected boolean containsFrom(Table probed, long[] segment, EncodedKey key) {
        return contains(key);
    }
}
