package io.github.hashfilter.internal.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A thread-safe, exact set of byte strings, in shards. A key must be {@linkplain #hash hashed} before any other call.
 * Each call on one key is linearizable. Calls on the whole set visit the shards in turn.
 */
public abstract class Store {
    public static final int MAX_KEY_BYTES = 1 << 20;
    /** Each chunk visits every shard's few objects, so more would cost cache misses. */
    protected static final int SHARDS = 32;
    /** About where a set outgrows a core's own cache. */
    protected static final long CACHED_BYTES = 2 << 20;

    protected static final int BYTES_PER_SHORT_KEY = 32;

    final KeyHasher hasher;
    /** Set before the store is shared. */
    protected Journal journal = Journal.NONE;

    protected Store(KeyHasher hasher) {
        this.hasher = hasher;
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

    /** Takes every monitor, in order, so that the journal has each other change wholly before the task or after it. */
    protected static boolean holdingAll(List<?> shards, BooleanSupplier task) {
        if (shards.isEmpty()) {
            return task.getAsBoolean();
        }
        synchronized (shards.get(0)) {
            return holdingAll(shards.subList(1, shards.size()), task);
        }
    }

    /** An empty, plain store that accepts the keys that this one has hashed. */
    public final PlainStore sibling() {
        return new PlainStore(hasher, CACHED_BYTES, SHARDS);
    }

    public final EncodedKey hash(EncodedKey key) {
        hasher.hash(key);
        return key;
    }

    public abstract boolean contains(EncodedKey key);

    /** As {@link #contains}, but a key that is there has been seen again, as by {@link #insert}. */
    public boolean isRepeat(EncodedKey key) {
        journal.beforeChange();
        return contains(key);
    }

    /** Returns whether the key was new. */
    public abstract boolean insert(EncodedKey key);

    public abstract boolean remove(EncodedKey key);

    public abstract void clear();

    /** Makes room for this many keys. Only for a store that is not yet shared. */
    public abstract void reserve(long keys);

    public abstract long size();

    public abstract long memoryBytes();

    /** Whether look-ups are likely to miss the cache. */
    public abstract boolean outgrewCache();

    /** A weakly consistent view, in no order: it has each key that is present throughout exactly once. */
    public Stream<byte[]> stream() {
        return parts().stream().flatMap(part -> shuffled(keysOf(part)).stream());
    }

    protected static List<byte[]> keysOf(Consumer<Journal> part) {
        List<byte[]> keys = new ArrayList<>();
        part.accept(new Journal() {
            @Override
            public void put(EncodedKey key, Stamps stamps) {
                keys.add(Arrays.copyOfRange(key.bytes, key.from, key.from + key.length));
            }
        });
        return keys;
    }

    /**
     * A table gives its keys in the order of their hashes. Removed or inserted in that order, they would crowd one end
     * of a resized table, and fill a segment so that a probe of it never ended.
     */
    private static List<byte[]> shuffled(List<byte[]> keys) {
        Collections.shuffle(keys, new Random(keys.size()));
        return keys;
    }

    // For a file.

    /** For each shard, a call that tells a journal of its live keys, under that shard's monitor. */
    public abstract List<Consumer<Journal>> parts();

    /** About how many bytes a journal would take for the live keys. Does not read the clock. */
    public abstract long recordBytes();

    /** Puts a key back as a file has it. Only before {@link #attach}. */
    public abstract void restore(EncodedKey key, Stamps saved);

    /** Ends the restoring. Only for a store that is not yet shared. */
    public void attach(Journal listener) {
        journal = listener;
    }

    // For a prefetch, which takes no lock.

    /** Each shard's table of records. The shards replace the elements. */
    protected abstract Table[] recordTables();

    /** Each shard's table of inline keys, if there are such keys. */
    Table[] inlineTables() {
        return recordTables();
    }

    /** Reads the place where this shard will write its next record. */
    protected abstract long touchEnd(int shard);

    /** How many bytes follow the key in a record. */
    protected int trailerBytes() {
        return 0;
    }

    /** As {@link #insert}, for a key whose probe of this segment began some time ago. */
    boolean insertFrom(Table probed, long[] segment, EncodedKey key) {
        return insert(key);
    }

    /** As {@link #contains}, for a key whose probe of this segment began some time ago. */
    boolean containsFrom(Table probed, long[] segment, EncodedKey key) {
        return contains(key);
    }
}
