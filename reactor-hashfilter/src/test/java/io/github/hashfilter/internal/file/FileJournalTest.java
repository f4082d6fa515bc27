package io.github.hashfilter.internal.file;

import static io.github.hashfilter.internal.store.expiry.ExpiryPolicy.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Keys;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.ExpiringShardGroup;
import io.github.hashfilter.internal.store.expiry.ExpiryPolicy;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import io.github.hashfilter.testing.Ledger;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@SuppressWarnings("ThreadPriorityCheck") // Polls for what another thread or process does.
class FileJournalTest {
    private static final ExpiryPolicy LAST_TWO = new ExpiryPolicy(2, NONE, NONE);

    @TempDir
    Path directory;

    private FileJournal open(Store store, StoreClock clock) throws IOException {
        return FileJournal.open(directory.resolve("set"), "bytes", store, clock, 0, () -> true);
    }

    private Store reopen(StoreClock clock) throws IOException {
        Store store = new Store(new ExpiringShardGroup(clock, NONE));
        close(open(store, clock));
        return store;
    }

    private static void close(FileJournal file) throws IOException {
        file.beginClose();
        file.awaitClose();
    }

    private static void change(Store store, boolean inserts, int id, int length) {
        byte[] key = ByteBuffer.allocate(length).putInt(id).array();
        if (inserts) {
            store.insert(Keys.hashed(store, key));
        } else {
            store.remove(Keys.hashed(store, key));
        }
    }

    private static List<Integer> idsIn(Store store) {
        return store.stream().map(key -> ByteBuffer.wrap(key).getInt()).sorted().toList();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void changesMadeDuringACompactionAreKept(boolean clears) throws IOException {
        ExpiryPolicy retention = new ExpiryPolicy(NONE, 30, 20);
        AtomicLong time = new AtomicLong();
        Random random = new Random(5);
        StoreClock clock = new StoreClock(retention, time::get);
        Store store = new Store(new ExpiringShardGroup(clock, NONE)) {
            @Override
            public List<Consumer<Journal>> parts() {
                List<Consumer<Journal>> parts = new ArrayList<>(super.parts());
                // Only a compaction, and not the test's own reading, sets off the changes.
                if (Thread.currentThread().getName().equals("hashfilter-file")) {
                    parts.replaceAll(part -> target -> {
                        if (time.incrementAndGet() == 20 && clears) {
                            clear();
                        }
                        random.ints(50, 0, 2_000).forEach(id -> change(this, random.nextInt(4) > 0, id, 4));
                        part.accept(target);
                    });
                }
                return parts;
            }
        };
        FileJournal file = open(store, clock);
        change(store, true, -1, 1 << 20);
        change(store, false, -1, 1 << 20);
        random.ints(2_000, 0, 2_000).forEach(id -> change(store, true, id, 4));
        file.flush();
        close(file);
        assertThat(time).hasValue(store.parts().size());

        Store reopened = reopen(new StoreClock(retention, time::get));
        for (; store.size() > 0; time.incrementAndGet()) {
            assertThat(idsIn(reopened)).isEqualTo(idsIn(store));
            assertThat(reopened.size()).isEqualTo(store.size());
        }
        assertThat(reopened.size()).isZero();
    }

    @Test
    void changesThatOutrunTheDiskWaitForIt() throws Exception {
        StallingStore store = new StallingStore();
        FileJournal file = store.openAndStall(true);
        AtomicInteger mebibytes = new AtomicInteger();
        Thread inserter = insertUntilHeldUp(store, mebibytes);
        int beforeWaiting = mebibytes.get();
        store.resumed.complete(null);
        inserter.join();
        close(file);
        assertThat(beforeWaiting).isEqualTo(32);

        Store reopened = reopen(new StoreClock(LAST_TWO, () -> 0));
        assertThat(idsIn(reopened)).containsExactly(38, 39);
    }

    @Test
    void aChangeThatWaitsGoesOnOnceTheBacklogIsTakenWithNoFlush() throws Exception {
        StallingStore store = new StallingStore();
        FileJournal file = store.openAndStall(true);
        AtomicInteger mebibytes = new AtomicInteger();
        insertUntilHeldUp(store, mebibytes);
        file.takePending(false);
        Ledger.eventually(() -> assertThat(mebibytes).hasValue(40));
        store.resumed.complete(null);
        close(file);
    }

    /** Returns a thread that inserts 40 MiB, once it has to wait. */
    private static Thread insertUntilHeldUp(Store store, AtomicInteger mebibytes) {
        Thread inserter = new Thread(() -> {
            while (mebibytes.get() < 40) {
                change(store, true, mebibytes.get(), 1 << 20);
                mebibytes.incrementAndGet();
            }
        });
        inserter.start();
        while (inserter.isAlive() && inserter.getState() != Thread.State.WAITING) {
            Thread.yield();
        }
        return inserter;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void thoseWhoCannotWaitAreCalledWhenTheDiskCatchesUpOrFails(boolean fails) throws IOException {
        StallingStore store = new StallingStore();
        FileJournal file = store.openAndStall(false);
        CountDownLatch called = new CountDownLatch(1);
        assertThat(file.callWhenRoom(called::countDown)).isFalse();
        for (int i = 0; i < 16; i++) {
            assertThat(file.keysToRequest()).isPositive();
            change(store, true, i, 1 << 20);
            change(store, false, i, 1 << 20);
        }
        assertThat(file.keysToRequest()).isZero();
        assertThat(file.callWhenRoom(called::countDown)).isTrue();
        if (fails) {
            store.resumed.completeExceptionally(new IOException("full"));
        } else {
            store.resumed.complete(null);
        }
        Ledger.await(called);
        assertThat(file.keysToRequest()).isPositive();
        assertThat(catchThrowable(() -> close(file)) != null).isEqualTo(fails);
    }

    @Test
    void moreKeysMayBeRequestedOnceTheyProveShort() throws IOException {
        StoreClock clock = new StoreClock(LAST_TWO, () -> 0);
        Store store = new Store(new ExpiringShardGroup(clock, NONE));
        FileJournal file = open(store, clock);
        assertThat(file.keysToRequest()).isEqualTo(256);
        for (int id = 0; id < 6; id++) {
            change(store, true, id, 4);
            file.flush();
        }
        assertThat(file.keysToRequest()).isEqualTo(8_192);
        close(file);
    }

    /** Holds the writer thread up in one flush, after which no other comes by itself. */
    private final class StallingStore extends Store {
        final CompletableFuture<Void> resumed = new CompletableFuture<>();
        private final CompletableFuture<Void> stalled = new CompletableFuture<>();
        private final StoreClock clock;

        StallingStore() {
            this(new StoreClock(LAST_TWO, () -> 0));
        }

        private StallingStore(StoreClock clock) {
            super(new ExpiringShardGroup(clock, NONE));
            this.clock = clock;
        }

        FileJournal openAndStall(boolean mayBlock) throws IOException {
            FileJournal file = FileJournal.open(directory.resolve("set"), "bytes", this, clock, 0, () -> mayBlock);
            new Thread(new FutureTask<>(() -> {
                        file.flush();
                        return true;
                    }))
                    .start();
            stalled.join();
            return file;
        }

        @Override
        public long recordBytes() {
            stalled.complete(null);
            resumed.join();
            return super.recordBytes();
        }
    }
}
