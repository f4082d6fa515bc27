package io.github.hashfilter.internal.store;

import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.KeyHasher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * A thread-safe, exact set of byte strings, in shards. A key must be {@linkplain #hash hashed} before any other call.
 * Each call on one key is linearizable. Calls on the whole set visit the shards in turn.
 *
 * <p>Keys that have the hasher's {@link InlineFormat} lie in one {@link ShardGroup}, and all others in a second.
 */
public class Store {
    final KeyHasher hasher;
    final ShardGroup records;
    /** The same as {@code records} if no key can be inline. */
    final ShardGroup inline;

    /** Set before the store is shared. */
    private Journal journal = Journal.NONE;
    /** Room that was made among the records, and moves if the first key shows that the store is for inline ones. */
    private volatile long movableReservation;

    /** A store that keeps each key until it is removed. */
    public Store(InlineFormat format) {
        this(new KeyHasher(format), ShardGroup.CACHED_BYTES, ShardGroup.SHARDS);
    }

    public Store(KeyHasher hasher, long splitBytes, int shardCount) {
        this.hasher = hasher;
        this.records = new PlainShardGroup(hasher, false, splitBytes, shardCount);
        this.inline = hasher.format == InlineFormat.NONE
                ? records
                : new PlainShardGroup(hasher, true, splitBytes, shardCount);
    }

    /** A store over shards of another kind, which keep every key as a record. */
    public Store(ShardGroup group) {
        this.hasher = group.hasher;
        this.records = group;
        this.inline = group;
    }

    /** An empty, plain store that accepts the keys that this one has hashed. */
    public Store sibling() {
        return new Store(hasher, ShardGroup.CACHED_BYTES, ShardGroup.SHARDS);
    }

    public EncodedKey hash(EncodedKey key) {
        hasher.hash(key);
        return key;
    }

    public boolean contains(EncodedKey key) {
        return groupOf(key).contains(key);
    }

    /** As {@link #contains}, but a key that is there has been seen again, as by {@link #insert}. */
    public boolean isRepeat(EncodedKey key) {
        journal.beforeChange();
        return groupOf(key).isRepeat(key);
    }

    /** Returns whether the key was new. */
    public boolean insert(EncodedKey key) {
        return groupToInsertInto(key).insert(key);
    }

    public boolean remove(EncodedKey key) {
        journal.beforeChange();
        return groupOf(key).remove(key);
    }

    ShardGroup groupOf(EncodedKey key) {
        return key.inline ? inline : records;
    }

    ShardGroup groupToInsertInto(EncodedKey key) {
        journal.beforeChange();
        if (key.inline && movableReservation != 0) {
            moveReservation();
        }
        return groupOf(key);
    }

    public void clear() {
        journal.beforeChange();
        boolean cleared = false;
        while (!cleared) {
            cleared = tryClear(shards(), 0);
        }
    }

    /** Takes every monitor, in order, so that the journal has each other change wholly before this or after it. */
    private boolean tryClear(List<Shard> shards, int held) {
        if (held == shards.size()) {
            journal.clear();
            shards.forEach(Shard::clear);
            return true;
        }
        Shard next = shards.get(held);
        synchronized (next) {
            return !next.isRetired() && tryClear(shards, held + 1);
        }
    }

    /** Makes room for this many keys. Only for a store that is not yet shared. */
    public void reserve(long keys) {
        boolean mayBeEither = hasher.format == InlineFormat.UUID_TEXT;
        (mayBeEither ? records : inline).reserve(keys);
        movableReservation = mayBeEither ? keys : 0;
    }

    private synchronized void moveReservation() {
        if (movableReservation != 0 && size() == 0) {
            records.reserve(0);
            inline.reserve(movableReservation);
        }
        movableReservation = 0;
    }

    public long size() {
        records.readClock();
        return sum(Shard::size);
    }

    public long memoryBytes() {
        records.readClock();
        return records.memoryBytes() + (inline == records ? 0 : inline.memoryBytes());
    }

    /** Whether look-ups are likely to miss the cache. */
    public boolean outgrewCache() {
        return inline.outgrewCache() || records.outgrewCache();
    }

    /** A weakly consistent view, in no order: it has each key that is present throughout exactly once. */
    public Stream<byte[]> stream() {
        return parts().stream().flatMap(part -> keysOf(part).stream());
    }

    private List<byte[]> keysOf(Consumer<Journal> part) {
        List<byte[]> keys = new ArrayList<>();
        records.readClock();
        part.accept(new Journal() {
            @Override
            public void put(EncodedKey key, Stamps stamps) {
                keys.add(Arrays.copyOfRange(key.bytes, key.from, key.from + key.length));
            }
        });
        // A table gives its keys in the order of their hashes. Removed or inserted in that order, they would crowd one
        // end of a resized table, and fill a segment so that a probe of it never ended.
        Collections.shuffle(keys, new Random(keys.size()));
        return keys;
    }

    // For a file.

    /** For each shard, a call that tells a journal of its live keys, under that shard's monitor. */
    public List<Consumer<Journal>> parts() {
        return shards().stream()
                .<Consumer<Journal>>map(shard -> target -> {
                    synchronized (shard) {
                        shard.describeTo(target);
                    }
                })
                .toList();
    }

    /** About how many bytes a journal would take for the live keys. Does not read the clock. */
    public long recordBytes() {
        return sum(Shard::recordBytes);
    }

    /** Puts a key back as a file has it. Only before {@link #attach}. */
    public void restore(EncodedKey key, Stamps saved) {
        groupToInsertInto(key).restore(key, saved);
    }

    /** Ends the restoring. Only for a store that is not yet shared. */
    public void attach(Journal listener) {
        records.endRestore();
        journal = listener;
        records.journal = listener;
        inline.journal = listener;
    }

    public Journal journal() {
        return journal;
    }

    private long sum(ToLongFunction<Shard> measure) {
        long sum = 0;
        for (Shard shard : shards()) {
            synchronized (shard) {
                sum += measure.applyAsLong(shard);
            }
        }
        return sum;
    }

    private List<Shard> shards() {
        List<Shard> shards = new ArrayList<>(records.shards());
        if (inline != records) {
            shards.addAll(inline.shards());
        }
        return shards;
    }
}
