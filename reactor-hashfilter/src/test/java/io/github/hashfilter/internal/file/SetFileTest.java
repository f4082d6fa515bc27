package io.github.hashfilter.internal.file;

import static io.github.hashfilter.internal.expiry.Retention.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.expiry.Horizon;
import io.github.hashfilter.internal.expiry.Retention;
import io.github.hashfilter.internal.expiry.StampedStore;
import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Keys;
import io.github.hashfilter.internal.store.Store;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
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
class SetFileTest {
    @TempDir
    Path directory;

    private SetFile open(Store store, Horizon horizon) throws IOException {
        return SetFile.open(directory.resolve("set"), "bytes", store, horizon, 0);
    }

    private Store reopen(Horizon horizon) throws IOException {
        Store store = new StampedStore(horizon, NONE);
        close(open(store, horizon));
        return store;
    }

    private static void close(SetFile file) throws IOException {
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
        Retention retention = new Retention(NONE, 30, 20);
        AtomicLong time = new AtomicLong();
        Random random = new Random(5);
        Horizon horizon = new Horizon(retention, time::get);
        StampedStore store = new StampedStore(horizon, NONE) {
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
        SetFile file = open(store, horizon);
        change(store, true, -1, 1 << 20);
        change(store, false, -1, 1 << 20);
        random.ints(2_000, 0, 2_000).forEach(id -> change(store, true, id, 4));
        file.flush();
        close(file);
        assertThat(time).hasValue(store.parts().size());

        Store reopened = reopen(new Horizon(retention, time::get));
        for (; store.size() > 0; time.incrementAndGet()) {
            assertThat(idsIn(reopened)).isEqualTo(idsIn(store));
            assertThat(reopened.size()).isEqualTo(store.size());
        }
        assertThat(reopened.size()).isZero();
    }

    @Test
    void changesThatOutrunTheDiskWaitForIt() throws Exception {
        CompletableFuture<Void> stalled = new CompletableFuture<>();
        CompletableFuture<Void> resumed = new CompletableFuture<>();
        Retention retention = new Retention(2, NONE, NONE);
        Horizon horizon = new Horizon(retention, () -> 0);
        StampedStore store = new StampedStore(horizon, NONE) {
            @Override
            public long recordBytes() {
                stalled.complete(null);
                resumed.join();
                return super.recordBytes();
            }
        };
        SetFile file = SetFile.open(directory.resolve("set"), "bytes", store, horizon, 1);
        stalled.join();
        AtomicInteger mebibytes = new AtomicInteger();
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
        int beforeWaiting = mebibytes.get();
        resumed.complete(null);
        inserter.join();
        close(file);
        assertThat(beforeWaiting).isEqualTo(32);

        Store reopened = reopen(new Horizon(retention, () -> 0));
        assertThat(idsIn(reopened)).containsExactly(38, 39);
    }
}
