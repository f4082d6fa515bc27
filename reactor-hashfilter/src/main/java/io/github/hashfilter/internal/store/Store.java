package io.github.hashfilter.internal.store;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/**
 * A thread-safe, exact set of byte strings, in shards. A key's seeded hash picks its shard with its low bits and its
 * slot with its high ones. Each call on one key is linearizable. Calls on the whole set visit the shards in turn.
 */
public abstract class Store {
    public static final int MAX_KEY_BYTES = 1 << 20;
    /**
     * Each chunk visits every shard's few objects, so more would cost cache misses. {@link KeyChunk} has a bit of an
     * {@code int} for each.
     */
    protected static final int SHARDS = Integer.SIZE;
    /** About where a set outgrows a core's own cache. */
    protected static final long CACHED_BYTES = 1 << 20;

    protected static final int BYTES_PER_SHORT_KEY = 32;

    private final Hasher64 hasher;

    protected Store() {
        // Komihash mixes the seed into both factors of every product, so no input cancels it.
        this.hasher = Hashing.komihash5_0(ThreadLocalRandom.current().nextLong());
    }

    Store(Store withSameHash) {
        this.hasher = withSameHash.hasher;
    }

    /** Refuses a key that is over the size limit. */
    public static void checkLength(long keyBytes) {
        if (keyBytes > MAX_KEY_BYTES) {
            throw new IllegalArgumentException("A key of " + keyBytes + " bytes or more is over the limit of 1 MiB ("
                    + MAX_KEY_BYTES + " bytes) encoded");
        }
    }

    /** How many keys to expect in the fullest of this many shards: four standard deviations above the mean. */
    protected static long fullestShare(long keys, int shards) {
        double mean = (double) keys / shards;
        return (long) Math.ceil(shards == 1 ? mean : mean + 4 * Math.sqrt(mean));
    }

    /** An empty, plain store that accepts this one's hashes. */
    public final KeyStore sibling() {
        return new KeyStore(this);
    }

    /** Overridden only by tests, which force collisions. */
    public long hash(byte[] bytes, int from, int length) {
        return hasher.hashBytesToLong(bytes, from, length);
    }

    public abstract boolean contains(long hash, byte[] bytes, int from, int length);

    /** As {@link #contains}, but a key that is there has been seen again, as by {@link #insert}. */
    public boolean isRepeat(long hash, byte[] bytes, int from, int length) {
        return contains(hash, bytes, from, length);
    }

    /** Returns whether the key was new. */
    public abstract boolean insert(long hash, byte[] bytes, int from, int length);

    public abstract boolean remove(long hash, byte[] bytes, int from, int length);

    public abstract void clear();

    /** Makes room for this many keys. Only for a store that is not yet shared. */
    public abstract void reserve(long keys);

    public abstract long size();

    public abstract long memoryBytes();

    /** Whether look-ups are likely to miss the cache. */
    public abstract boolean outgrewCache();

    /** A weakly consistent view, in no order: it has each key that is present throughout exactly once. */
    public abstract Stream<byte[]> stream();

    /** The table that the key would be looked up in just now. For warming, which takes no lock. */
    protected abstract Table tableOf(long hash);

    /** Reads the place where a shard will write next, for warming. */
    protected abstract int touchEnd(int shard);

    /** How many bytes follow the key in a record. */
    protected int trailerBytes() {
        return 0;
    }
}
