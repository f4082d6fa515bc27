package io.github.hashfilter.internal.expiry;

import io.github.hashfilter.internal.store.EncodedKey;
import io.github.hashfilter.internal.store.InlineFormat;
import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.KeyHasher;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.Table;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * A store that forgets keys by age or by count, keeps within a memory limit, and tells a {@link Journal} of its
 * changes. Every call takes its shard's monitor. The clock, which is user code, is read before that.
 *
 * <p>It has no thread. A shard frees its dead keys when it needs a page; besides, each millisecond in which the store
 * is used sweeps one more shard, so that a trickle of calls frees what a burst left.
 */
public class StampedStore extends Store {
    /** Up to about this much memory, one shard is enough. */
    private static final long ONE_SHARD_BYTES = 1 << 20;

    final Horizon horizon;
    final Budget budget;
    private final Table[] tables;
    private final StampedShard[] shards;
    /** Not guarded: a lost update only sweeps a shard twice. */
    private int nextToSweep;

    @SuppressWarnings("this-escape") // The shards only keep it.
    public StampedStore(Horizon horizon, long memoryLimit) {
        super(new KeyHasher(InlineFormat.NONE));
        boolean small = horizon.retention.maximumSize() <= ONE_SHARD_BYTES / BYTES_PER_SHORT_KEY
                || memoryLimit <= ONE_SHARD_BYTES;
        this.horizon = horizon;
        this.shards = new StampedShard[small ? 1 : SHARDS];
        this.tables = new Table[shards.length];
        this.budget = new Budget(memoryLimit, (long) StampedShard.OWN_BYTES * shards.length);
        Arrays.setAll(shards, i -> new StampedShard(this, i));
    }

    @Override
    public boolean contains(EncodedKey key) {
        tick();
        StampedShard shard = shardOf(key.hash);
        synchronized (shard) {
            return shard.contains(key, false);
        }
    }

    @Override
    public boolean isRepeat(EncodedKey key) {
        StampedShard shard = shardToChange(key.hash);
        synchronized (shard) {
            return shard.contains(key, true);
        }
    }

    @Override
    public boolean insert(EncodedKey key) {
        StampedShard.Outcome outcome = tryInsert(key);
        if (outcome == StampedShard.Outcome.OVER_LIMIT) {
            tidy(true);
            outcome = tryInsert(key);
        }
        if (outcome == StampedShard.Outcome.OVER_LIMIT) {
            throw new IllegalStateException(
                    "The key would take the set past its memoryLimit of " + budget.limit + " bytes");
        }
        return outcome == StampedShard.Outcome.NEW;
    }

    private StampedShard.Outcome tryInsert(EncodedKey key) {
        StampedShard shard = shardToChange(key.hash);
        synchronized (shard) {
            return shard.insert(key);
        }
    }

    @Override
    public boolean remove(EncodedKey key) {
        StampedShard shard = shardToChange(key.hash);
        synchronized (shard) {
            return shard.remove(key);
        }
    }

    @Override
    public void clear() {
        journal.beforeChange();
        holdingAll(Arrays.asList(shards), () -> {
            Arrays.stream(shards).forEach(StampedShard::clear);
            journal.clear();
            return true;
        });
    }

    @Override
    public void reserve(long keys) {
        // An index that left no room for the keys themselves would be of no use.
        if (Table.bytesFor(Table.capacityToHold(keys)) < budget.limit / 2) {
            Arrays.stream(shards).forEach(shard -> shard.reserve(fullestShare(keys, shards.length)));
        }
    }

    @Override
    public long size() {
        horizon.tick();
        return sum(StampedShard::size);
    }

    @Override
    public long memoryBytes() {
        horizon.tick();
        tidy(false);
        return budget.used();
    }

    @Override
    public long recordBytes() {
        tidy(false);
        return sum(StampedShard::recordBytes);
    }

    @Override
    public boolean outgrewCache() {
        return budget.used() > CACHED_BYTES;
    }

    @Override
    public Stream<byte[]> stream() {
        return parts().stream().flatMap(part -> {
            horizon.tick();
            return keysOf(part).stream();
        });
    }

    @Override
    public List<Consumer<Journal>> parts() {
        return Arrays.stream(shards)
                .<Consumer<Journal>>map(shard -> target -> describe(shard, target))
                .toList();
    }

    private static void describe(StampedShard shard, Journal target) {
        synchronized (shard) {
            shard.describeTo(target);
        }
    }

    @Override
    public void restore(EncodedKey key, Stamps saved) {
        budget.lenient = true;
        shardOf(key.hash).restore(key, saved);
    }

    @Override
    public void attach(Journal listener) {
        tidy(budget.used() > budget.limit);
        budget.lenient = false;
        super.attach(listener);
    }

    @Override
    protected Table[] recordTables() {
        return tables;
    }

    @Override
    protected long touchEnd(int shard) {
        return shards[shard].touchEnd();
    }

    Journal journal() {
        return journal;
    }

    @Override
    protected int trailerBytes() {
        return RecordLog.trailerBytes(horizon.mask);
    }

    private StampedShard shardToChange(long hash) {
        journal.beforeChange();
        tick();
        return shardOf(hash);
    }

    private void tick() {
        if (horizon.tick()) {
            StampedShard shard = shardOf(nextToSweep++);
            synchronized (shard) {
                shard.tidy(false);
            }
        }
    }

    private void tidy(boolean fully) {
        for (StampedShard shard : shards) {
            synchronized (shard) {
                shard.tidy(fully);
            }
        }
    }

    private long sum(ToLongFunction<StampedShard> measure) {
        long sum = 0;
        for (StampedShard shard : shards) {
            synchronized (shard) {
                sum += measure.applyAsLong(shard);
            }
        }
        return sum;
    }

    private StampedShard shardOf(long hash) {
        return shards[(int) hash & (shards.length - 1)];
    }
}
