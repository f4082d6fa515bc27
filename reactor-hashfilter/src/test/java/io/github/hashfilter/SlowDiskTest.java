package io.github.hashfilter;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.codec.KeyEncoding;
import io.github.hashfilter.internal.file.FileJournal;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.ExpiringShardGroup;
import io.github.hashfilter.internal.store.expiry.ExpiryPolicy;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import io.github.hashfilter.testing.Ledger;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;

/** A durable set whose writer stands still until the test lets it go on. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SlowDiskTest {
    private static final int KEY_BYTES = 16 << 10;
    private static final int ROWS = 4_000;
    /** The backlog of 32 MiB, and the 8 MiB that may have been requested by then. */
    private static final int MOST_ROWS_WHILE_STALLED = (40 << 20) / KEY_BYTES;

    enum Operator {
        FILTER,
        LINGER,
        RUN_ON,
        PROCESS_ONCE,
        RUN_ONCE,
        RUN_BATCH_ONCE;

        Flux<Integer> apply(HashFilter<Integer> filter, Flux<Integer> rows) {
            return switch (this) {
                case FILTER -> rows.transform(filter.filterNotInAndUpdateRowwise());
                case LINGER ->
                    rows.transform(filter.linger(Duration.ofMillis(1)).filterNotInAndUpdateRowwise());
                case RUN_ON -> rows.transform(filter.runOn(Schedulers.single()).filterNotInAndUpdateRowwise());
                case PROCESS_ONCE -> rows.transform(filter.<Integer, Integer>processOnce(Mono::just));
                case RUN_ONCE -> rows.concatMap(row -> filter.runOnce(row, Mono::just));
                case RUN_BATCH_ONCE ->
                    rows.buffer(10)
                            .concatMap(list ->
                                    filter.runBatchOnce(list, Mono::just).flatMapIterable(fresh -> fresh));
            };
        }
    }

    private final CompletableFuture<Void> diskResumes = new CompletableFuture<>();
    private final Scheduler eventLoop = Schedulers.newSingle("loop");
    private final Ledger ledger = new Ledger(Long.MAX_VALUE);
    private DurableKeySet<byte[]> set;

    @BeforeEach
    void openAndStall(@TempDir Path directory) throws IOException {
        CompletableFuture<Void> stalled = new CompletableFuture<>();
        StoreClock clock = new StoreClock(new ExpiryPolicy(10, ExpiryPolicy.NONE, ExpiryPolicy.NONE), () -> 0);
        Store store = new Store(new ExpiringShardGroup(clock, ExpiryPolicy.NONE)) {
            @Override
            public long recordBytes() {
                stalled.complete(null);
                diskResumes.join();
                return super.recordBytes();
            }
        };
        set = new FileKeySet<>(
                KeyEncoding.BYTES,
                store,
                FileJournal.open(directory.resolve("set"), "bytes", store, clock, 1, FileKeySet::mayBlock));
        stalled.join();
    }

    @AfterEach
    void close() throws IOException {
        diskResumes.complete(null);
        set.close();
        eventLoop.dispose();
    }

    private static byte[] keyOf(int row) {
        return ByteBuffer.allocate(KEY_BYTES).putInt(row).array();
    }

    private void streamUntilTheBacklogIsFull(Operator operator) {
        operator.apply(HashFilter.on(set, SlowDiskTest::keyOf), Flux.range(0, ROWS))
                .subscribeOn(eventLoop)
                .subscribe(ledger);
        assertStopsWithoutHolding(List.of(eventLoop, Schedulers.single()));
    }

    private void assertStopsWithoutHolding(List<Scheduler> schedulers) {
        eventually(() -> assertThat(ledger.emitted.size()).isGreaterThan(MOST_ROWS_WHILE_STALLED / 2));
        // Until a task has had its turn on each thread of the stream, and no row has come meanwhile.
        int before;
        do {
            before = ledger.emitted.size();
            schedulers.forEach(
                    scheduler -> Mono.just("free").subscribeOn(scheduler).block(PATIENCE));
        } while (ledger.emitted.size() > before);
        assertThat(ledger.emitted.size()).isLessThanOrEqualTo(MOST_ROWS_WHILE_STALLED);
    }

    @ParameterizedTest
    @EnumSource
    @Tag("slow")
    void anOperatorOnAnEventLoopStopsRequestingAndGoesOnWhenThereIsRoom(Operator operator) {
        streamUntilTheBacklogIsFull(operator);
        diskResumes.complete(null);
        eventually(() -> assertThat(ledger.terminals).containsExactly("complete"));
        assertThat(List.copyOf(ledger.emitted))
                .isEqualTo(IntStream.range(0, ROWS).boxed().toList());
    }

    @Test
    @Tag("slow")
    void aSourceWhoseThreadMayBlockStopsTooWhenTheInsertsAreOnAnEventLoop() {
        Scheduler reader = Schedulers.newBoundedElastic(1, Integer.MAX_VALUE, "reader");
        try {
            // Slower than the loop, which therefore always wants more.
            Flux.range(0, ROWS)
                    .doOnNext(row -> Ledger.spinUntil(() -> row % 32 != 0 || ledger.emitted.size() == row))
                    .subscribeOn(reader)
                    .transform(HashFilter.on(set, SlowDiskTest::keyOf)
                            .runOn(eventLoop)
                            .filterNotInAndUpdateRowwise())
                    .subscribe(ledger);
            assertStopsWithoutHolding(List.of(reader, eventLoop, reader));
            diskResumes.complete(null);
            eventually(() -> assertThat(ledger.terminals).containsExactly("complete"));
        } finally {
            reader.dispose();
        }
    }

    @Test
    void idleTimeDoesNotLetOperatorsRequestMoreLongKeys(@TempDir Path directory) throws IOException {
        try (DurableKeySet<byte[]> idle = KeySet.builder(KeyCodec.bytes()).open(directory.resolve("idle"))) {
            idle.insert(new byte[1 << 20]);
            for (int i = 0; i < 20; i++) {
                idle.flush();
            }
            ledger.watch(Flux.<byte[]>never())
                    .transform(HashFilters.filterNotInAndUpdateRowwise(idle))
                    .subscribe(ledger);
            assertThat(ledger.requestedUpstream).hasValueBetween(1, 16);
        }
    }

    @Test
    void aStreamThatWaitsForRoomFailsWhenTheSetIsClosed() {
        streamUntilTheBacklogIsFull(Operator.FILTER);
        Mono.fromCallable(() -> {
                    set.close();
                    return true;
                })
                .subscribeOn(Schedulers.boundedElastic())
                .subscribe();
        eventually(() -> assertThat(ledger.terminals).singleElement().isInstanceOf(IllegalStateException.class));
    }

    /** On Java 21, a virtual thread that waited on a monitor or within one would pin its carrier. */
    @Test
    void whoWaitsForTheDiskIsInNoMonitor() {
        assertWaitsInNoMonitor(() -> {
            set.flush();
            return null;
        });
        List<byte[]> keys =
                IntStream.range(0, ROWS).mapToObj(SlowDiskTest::keyOf).toList();
        assertWaitsInNoMonitor(() -> set.insertAll(keys).answers().block());
        assertWaitsInNoMonitor(() -> {
            set.close();
            return null;
        });
    }

    private static void assertWaitsInNoMonitor(Callable<?> call) {
        Thread caller = new Thread(new FutureTask<>(call));
        caller.start();
        eventually(() -> assertThat(caller.getState()).isEqualTo(Thread.State.WAITING));
        ThreadInfo waiting = ManagementFactory.getThreadMXBean()
                .getThreadInfo(
                        new long[] {caller.getId()}, /* lockedMonitors= */ true, /* lockedSynchronizers= */ false)[0];
        assertThat(waiting.getLockedMonitors()).isEmpty();
        assertThat(waiting.getStackTrace()[0].getMethodName()).isEqualTo("park");
    }

    @Test
    @Tag("slow")
    void aDirectInsertOnAnEventLoopNeverWaitsAndIsRefusedAtTheHardLimit() {
        byte[] key = new byte[1 << 20];
        StepVerifier.create(Flux.range(0, 600)
                        .map(row -> set.insert(ByteBuffer.wrap(key).putInt(row).array()))
                        .subscribeOn(eventLoop))
                .expectNextCount(512)
                .expectErrorMatches(error -> error.getMessage().contains("512 MiB behind"))
                .verify(PATIENCE);
    }
}
