package io.github.hashfilter.internal.store.expiry;

import static io.github.hashfilter.internal.store.expiry.ExpiryPolicy.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Keys;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.Table;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Reads the budget itself, since asking a set for its memory would sweep it. */
class ExpiringShardGroupTest {
    private static final ExpiryPolicy TEN_MILLIS = new ExpiryPolicy(NONE, 10, NONE);

    private long millis;
    private ExpiringShardGroup group;
    private Store store;

    private ExpiringShardGroup create(ExpiryPolicy policy, long memoryLimit) {
        group = new ExpiringShardGroup(new StoreClock(policy, () -> millis), memoryLimit);
        store = new Store(group);
        return group;
    }

    private EncodedKey key(int id) {
        return Keys.hashed(store, ByteBuffer.allocate(100).putInt(id).array());
    }

    private void insert(int from, int to) {
        IntStream.range(from, to).forEach(id -> store.insert(key(id)));
    }

    @Test
    void keysWithOneHashStayApart() {
        create(TEN_MILLIS, NONE);
        EncodedKey first = key(1);
        EncodedKey second = key(2);
        second.hash = first.hash;
        store.insert(first);
        assertThat(store.contains(second)).isFalse();
        assertThat(store.insert(second)).isTrue();
    }

    @Test
    void aDeadKeyBehindALiveOneIsNotCountedAfterACompaction() {
        millis = 5;
        create(TEN_MILLIS, 1 << 20).clock.tick();
        Stamps saved = new Stamps();
        for (int firstSeen : new int[] {5, 0}) {
            saved.firstSeen = firstSeen;
            store.restore(key(-1 - firstSeen), saved);
        }
        store.attach(Journal.NONE);
        insert(0, 100);
        IntStream.range(0, 100).forEach(id -> store.remove(key(id)));
        millis = 10;
        assertThat(store.size()).isEqualTo(1);
    }

    /** Returns how many keys went in. */
    private int fillToTheLimit() {
        int[] keys = {0};
        assertThatIllegalStateException().isThrownBy(() -> {
            while (store.insert(key(keys[0]))) {
                keys[0]++;
            }
        });
        return keys[0];
    }

    @Test
    void atTheLimitItReusesTheRoomOfRemovedKeys() {
        create(TEN_MILLIS, 1 << 18);
        int keys = fillToTheLimit();
        IntStream.range(1, keys / 4).forEach(id -> store.remove(key(id)));
        insert(keys, keys + keys / 8);
        assertThat(store.contains(key(keys))).isTrue();
    }

    @Test
    void atTheLimitItReusesTheRoomOfDeadKeysBehindALiveOne() {
        millis = 5;
        create(TEN_MILLIS, 1 << 18).clock.tick();
        Stamps saved = new Stamps();
        for (int id = -1; id > -500; id--) {
            saved.firstSeen = id == -1 ? 5 : 0;
            store.restore(key(id), saved);
        }
        store.attach(Journal.NONE);
        int keys = fillToTheLimit();
        millis = 10;
        insert(keys, keys + 250);
        assertThat(store.size()).isEqualTo(1 + keys + 250);
    }

    @Test
    void anEmptySetCountsEachShardsOwnBytes() {
        assertThat(create(TEN_MILLIS, NONE).budget.used()).isEqualTo(32L * ExpiringShard.OWN_BYTES);
    }

    /** The key is so long that each renewal must make room, which sweeps what has died since the look-up. */
    @Test
    void aKeyThatDiesAsItIsRenewedIsInTheSetAfterwards() throws InterruptedException {
        AtomicLong now = new AtomicLong();
        StoreClock clock = new StoreClock(new ExpiryPolicy(NONE, NONE, 10), now::get);
        store = new Store(new ExpiringShardGroup(clock, 1 << 20));
        EncodedKey key = Keys.hashed(store, new byte[70_000]);
        AtomicLong deadline = new AtomicLong();
        Thread ticker = new Thread(() -> {
            for (long due = deadline.get(); due >= 0; due = deadline.get()) {
                if (due > now.get()) {
                    pause(due / 10 % 400);
                    now.set(due);
                    clock.tick();
                }
                pause(-1);
            }
        });
        ticker.start();
        try {
            for (int round = 0; round < 3_000; round++) {
                store.clear();
                store.insert(key);
                long dies = now.get() + 10;
                now.set(dies - 1);
                clock.tick();
                deadline.set(dies);
                store.insert(key);
                while (now.get() != dies) {
                    pause(-1);
                }
                assertThat(store.contains(key)).as("round %d", round).isTrue();
            }
        } finally {
            deadline.set(-1);
            ticker.join();
        }
    }

    /** Spins that many times, or with a negative count offers the core. */
    @SuppressWarnings("ThreadPriorityCheck")
    private static void pause(long spins) {
        if (spins < 0) {
            Thread.yield();
        }
        for (long i = 0; i < spins; i++) {
            Thread.onSpinWait();
        }
    }

    @Test
    void hasOneShardUpToTheStatedBounds() {
        assertThat(create(new ExpiryPolicy(32_768, NONE, NONE), NONE).shards()).hasSize(1);
        assertThat(create(new ExpiryPolicy(32_769, NONE, NONE), NONE).shards()).hasSize(32);
        assertThat(create(TEN_MILLIS, 1 << 20).shards()).hasSize(1);
        assertThat(create(TEN_MILLIS, (1 << 20) + 1).shards()).hasSize(32);
    }

    @Test
    void aTrickleOfCallsOnOneKeyFreesEveryShard() {
        long empty = create(TEN_MILLIS, NONE).budget.used();
        insert(0, 2_000);
        for (millis = 10; millis < 10 + 32; millis++) {
            assertThat(group.budget.used()).isGreaterThan(empty);
            store.contains(key(0));
        }
        assertThat(group.budget.used()).isEqualTo(empty);
    }

    @Test
    void insertsAloneFreeTheKeysThatTheyPushOut() {
        create(new ExpiryPolicy(100, NONE, NONE), NONE);
        insert(0, 20_000);
        assertThat(group.budget.used()).isLessThan(100_000);
    }

    @Test
    void onlyLiveKeysCountTowardsTheSizeOfAFile() {
        create(TEN_MILLIS, NONE);
        insert(0, 10);
        assertThat(store.recordBytes()).isBetween(1_000L, 1_200L);
        millis = 10;
        group.clock.tick();
        assertThat(store.recordBytes()).isZero();
    }

    @Test
    void aTableThatTheLimitKeepsFromGrowingIsNeverOverfilled() {
        for (int limit = 500; limit < 5_000; limit += 50) {
            create(ExpiryPolicy.KEEP_ALL, limit);
            assertThatIllegalStateException().isThrownBy(() -> {
                for (int id = 0; store.size() <= group.tables[0].maxKeys(); id++) {
                    store.insert(
                            Keys.hashed(store, ByteBuffer.allocate(4).putInt(id).array()));
                }
            });
        }
    }

    @Test
    void findingARepeatStartsItsTimeAgain() {
        create(new ExpiryPolicy(NONE, NONE, 10), NONE);
        insert(0, 1);
        for (millis = 9; millis < 30; millis += 9) {
            assertThat(store.isRepeat(key(0))).isTrue();
            assertThat(store.isRepeat(key(1))).isFalse();
        }
    }

    @Test
    void atTheLimitTheSpaceOfAFewRemovedKeysIsUsedAgain() {
        create(TEN_MILLIS, 50_000);
        assertThatIllegalStateException().isThrownBy(() -> insert(0, 1_000));
        IntStream.range(100, 150).forEach(id -> store.remove(key(id)));
        assertThat(store.insert(key(-1))).isTrue();
    }

    @Test
    void removingKeysGivesTheirSpaceBack() {
        create(TEN_MILLIS, 1 << 20);
        insert(0, 2_000);
        long full = group.budget.used();
        IntStream.range(100, 2_000).forEach(id -> store.remove(key(id)));
        assertThat(group.budget.used()).isLessThan(full / 4);
    }

    @Test
    void theTableShrinksWhenMostKeysHaveDied() {
        create(TEN_MILLIS, 1 << 20);
        insert(0, 5_000);
        millis = 5;
        insert(-10, 0);
        millis = 10;
        assertThat(store.size()).isEqualTo(10);
        assertThat(group.tables[0].capacity()).isLessThan(100);
        Table last = group.tables[0];
        store.clear();
        assertThat(group.tables[0]).isNotSameAs(last);
    }

    @Test
    void theExpectedSizeIsSetAsideAndOutlastsItsKeys() {
        create(TEN_MILLIS, 1 << 20);
        store.reserve(10_000);
        assertThat(group.budget.used()).isGreaterThan(80_000);
        insert(0, 10);
        millis = 10;
        assertThat(store.memoryBytes()).isGreaterThan(80_000);
    }

    @Test
    void anExpectedSizeThatWouldTakeHalfTheLimitIsIgnored() {
        long empty = create(TEN_MILLIS, 150_000).budget.used();
        store.reserve(10_000);
        assertThat(group.budget.used()).isEqualTo(empty);
    }

    @Test
    void theBudgetMayBeUsedToTheLastByte() {
        MemoryBudget budget = new MemoryBudget(100, 40);
        assertThat(budget.tryTake(61)).isFalse();
        assertThat(budget.tryTake(60)).isTrue();
        assertThat(budget.used()).isEqualTo(100);
    }
}
