package io.github.hashfilter.internal.store.expiry;

import io.github.hashfilter.internal.store.ShardGroup;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.KeyHasher;
import io.github.hashfilter.internal.table.Table;
import java.util.Arrays;
import java.util.List;

/**
 * Shards that forget keys by age or by count, and keep within a memory limit. Every call takes its shard's monitor. The
 * clock, which is user code, is read before that.
 *
 * <p>It has no thread. A shard frees its dead keys when it needs a page; besides, each millisecond in which the store
 * is used sweeps one more shard, so that a trickle of calls frees what a burst left.
 */
public final class ExpiringShardGroup extends ShardGroup {
    /** Up to about this much memory, one shard is enough. */
    private static final long ONE_SHARD_BYTES = 1 << 20;

    final StoreClock clock;
    final MemoryBudget budget;
    final Table[] tables;
    private final ExpiringShard[] shards;
    /** Not guarded: a lost update only sweeps a shard twice. */
    private int nextToSweep;

    public ExpiringShardGroup(StoreClock clock, long memoryLimit) {
        super(new KeyHasher(InlineFormat.NONE));
        boolean small =
                clock.policy.maximumSize() <= ONE_SHARD_BYTES / BYTES_PER_SHORT_KEY || memoryLimit <= ONE_SHARD_BYTES;
        this.clock = clock;
        this.shards = new ExpiringShard[small ? 1 : SHARDS];
        this.tables = new Table[shards.length];
        this.budget = new MemoryBudget(memoryLimit, (long) ExpiringShard.OWN_BYTES * shards.length);
        Arrays.setAll(shards, i -> new ExpiringShard(this, i));
    }

    @Override
    protected boolean contains(EncodedKey key) {
        ExpiringShard shard = shardAfterTick(key.hash);
        synchronized (shard) {
            return shard.contains(key, false);
        }
    }

    @Override
    protected boolean isRepeat(EncodedKey key) {
        ExpiringShard shard = shardAfterTick(key.hash);
        synchronized (shard) {
            return shard.contains(key, true);
        }
    }

    @Override
    protected boolean insert(EncodedKey key) {
        ExpiringShard.Outcome outcome = tryInsert(key);
        if (outcome == ExpiringShard.Outcome.OVER_LIMIT) {
            tidy(true);
            outcome = tryInsert(key);
        }
        if (outcome == ExpiringShard.Outcome.OVER_LIMIT) {
            throw new IllegalStateException(
                    "The key would take the set past its memoryLimit of " + budget.limit + " bytes");
        }
        return outcome == ExpiringShard.Outcome.NEW;
    }

    private ExpiringShard.Outcome tryInsert(EncodedKey key) {
        ExpiringShard shard = shardAfterTick(key.hash);
        synchronized (shard) {
            return shard.insert(key);
        }
    }

    @Override
    protected boolean remove(EncodedKey key) {
        ExpiringShard shard = shardAfterTick(key.hash);
        synchronized (shard) {
            return shard.remove(key);
        }
    }

    @Override
    protected List<ExpiringShard> shards() {
        return Arrays.asList(shards);
    }

    @Override
    protected void reserve(long keys) {
        // An index that left no room for the keys themselves would be of no use.
        if (Table.bytesFor(Table.capacityToHold(keys)) < budget.limit / 2) {
            super.reserve(keys);
        }
    }

    @Override
    protected void readClock() {
        clock.tick();
    }

    @Override
    protected long memoryBytes() {
        tidy(false);
        return budget.used();
    }

    @Override
    protected boolean outgrewCache() {
        return budget.used() > CACHED_BYTES;
    }

    @Override
    protected void restore(EncodedKey key, Stamps saved) {
        budget.lenient = true;
        shardOf(key.hash).restore(key, saved);
    }

    @Override
    protected void endRestore() {
        tidy(budget.used() > budget.limit);
        budget.lenient = false;
    }

    @Override
    protected Table[] tables() {
        return tables;
    }

    @Override
    protected long touchEnd(int shard) {
        return shards[shard].touchEnd();
    }

    @Override
    protected int trailerBytes() {
        return RecordLog.trailerBytes(clock.mask);
    }

    private ExpiringShard shardAfterTick(long hash) {
        tick();
        return shardOf(hash);
    }

    private void tick() {
        if (clock.tick()) {
            ExpiringShard shard = shardOf(nextToSweep++);
            synchronized (shard) {
                shard.tidy(false);
            }
        }
    }

    private void tidy(boolean fully) {
        for (ExpiringShard shard : shards) {
            synchronized (shard) {
                shard.tidy(fully);
            }
        }
    }

    private ExpiringShard shardOf(long hash) {
        return shards[(int) hash & (shards.length - 1)];
    }
}
