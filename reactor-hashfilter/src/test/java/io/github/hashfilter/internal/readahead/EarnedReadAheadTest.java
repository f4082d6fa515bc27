package io.github.hashfilter.internal.readahead;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.HashFilters;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.OperatorModel.Operator;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.SourceKind;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

/**
 * With default settings and a large set. A busy machine can only delay read-ahead, so the tests that expect it run
 * until it comes, and the others hold however slow the machine is.
 */
class EarnedReadAheadTest {
    private static final int ROWS = 30_000;
    private static final int SHORT_STREAM = 4_000;

    private final AtomicInteger taken = new AtomicInteger();

    private static final class Cursor {
        int id;

        Cursor moveTo(int next) {
            id = next;
            return this;
        }

        String key() {
            return "k" + id;
        }
    }

    private static <K> KeySet<K> large(KeyCodec<K> codec) {
        return KeySet.builder(codec).expectedSize(500_000).build();
    }

    private static HashFilter<Integer> onNumbers() {
        return HashFilter.on(large(KeyCodec.strings()), (Integer i) -> "k" + i);
    }

    private static byte[] fill(byte[] buffer, long value) {
        return ByteBuffer.wrap(buffer).putLong(value).array();
    }

    private static long valueOf(byte[] buffer) {
        return ByteBuffer.wrap(buffer).getLong();
    }

    private <T> Flux<T> counted(int rows, IntFunction<T> row) {
        return Flux.range(0, rows).map(row::apply).doOnNext(ignored -> taken.incrementAndGet());
    }

    /** For each row of a stream that drops none, whether a later one had been taken when it came out. */
    private Flux<Boolean> readAhead(Flux<?> output) {
        return output.index((index, row) -> taken.get() > index + 1);
    }

    private void assertNeverReadAhead(Flux<?> output, int rows) {
        assertThat(readAhead(output).collectList().block(PATIENCE))
                .hasSize(rows)
                .containsOnly(false);
    }

    private void assertComesToReadAhead(Flux<?> output) {
        assertThat(readAhead(output).any(ahead -> ahead).block(PATIENCE)).isTrue();
    }

    @Test
    void aReaderThatRefillsOneArrayLosesNoRow() {
        byte[] buffer = new byte[8];
        KeySet<byte[]> seen = KeySet.builder(KeyCodec.bytes()).build();
        Flux<Boolean> inPlace = Flux.range(0, 400_000)
                .map(i -> fill(buffer, i))
                .transform(HashFilters.filterNotInAndUpdateRowwise(seen))
                .index((index, row) -> valueOf(row) == index);
        assertThat(inPlace.filter(right -> right).count().block(PATIENCE)).isEqualTo(400_000);
    }

    @ParameterizedTest(name = "a pool of {0}")
    @ValueSource(ints = {1, 2, 3, 16, 255})
    void aCursorThatReusesItsRowsIsNeverReadAhead(int poolSize) {
        List<Cursor> pool =
                IntStream.range(0, poolSize).mapToObj(i -> new Cursor()).toList();
        assertNeverReadAhead(
                counted(ROWS, i -> pool.get(i % poolSize).moveTo(i))
                        .transform(HashFilters.filterNotInAndUpdateRowwise(large(KeyCodec.strings()), Cursor::key)),
                ROWS);
    }

    @Test
    void aCursorEarnsNothingWhileItsKeyStaysTheSame() {
        Cursor cursor = new Cursor();
        assertNeverReadAhead(
                counted(ROWS, i -> cursor.moveTo(i / 20_000))
                        .transform(HashFilters.filterNotIn(large(KeyCodec.strings()), Cursor::key)),
                ROWS);
    }

    @Test
    void oneReuseIsEnough() {
        Cursor twice = new Cursor();
        assertNeverReadAhead(
                counted(ROWS, i -> (i == 10 || i == 11 ? twice : new Cursor()).moveTo(i))
                        .transform(HashFilters.filterNotIn(large(KeyCodec.strings()), Cursor::key)),
                ROWS);
    }

    @Test
    void aKeyFunctionThatRefillsOneArrayIsNeverReadAhead() {
        byte[] buffer = new byte[8];
        assertNeverReadAhead(
                counted(ROWS, i -> i)
                        .transform(HashFilters.filterNotInAndUpdateRowwise(
                                large(KeyCodec.bytes()), (Integer i) -> fill(buffer, i))),
                ROWS);
    }

    private static KeySet<StringBuilder> largeOfBuilders() {
        return large(KeyCodec.of(
                "builders",
                text -> text.toString().getBytes(UTF_8),
                bytes -> new StringBuilder(new String(bytes, UTF_8))));
    }

    private static StringBuilder fill(StringBuilder text, int value) {
        text.setLength(0);
        return text.append(value);
    }

    @Test
    void aKeyFunctionThatRefillsOneBuilderIsNeverReadAhead() {
        StringBuilder text = new StringBuilder();
        assertNeverReadAhead(
                counted(ROWS, i -> i)
                        .transform(HashFilters.filterNotInAndUpdateRowwise(
                                largeOfBuilders(), (Integer i) -> fill(text, i))),
                ROWS);
    }

    @Test
    void aKeyFunctionMayRefillOneBuilderForAList() {
        StringBuilder text = new StringBuilder();
        HashFilter<Integer> filter = HashFilter.on(largeOfBuilders(), (Integer i) -> fill(text, i));
        assertThat(Flux.just(List.of(1, 2, 1), List.of(2, 3))
                        .transform(filter.filterBatchesRowwise())
                        .toIterable())
                .containsExactly(List.of(1, 2), List.of(3));
    }

    @Test
    void aKeyFunctionThatBeginsToRefillLateLosesNoRow() {
        byte[] buffer = new byte[8];
        AtomicBoolean refills = new AtomicBoolean();
        Flux<Integer> rows = counted(Integer.MAX_VALUE, i -> i)
                .transform(HashFilters.filterNotInAndUpdateRowwise(
                        large(KeyCodec.bytes()), (Integer i) -> fill(refills.get() ? buffer : new byte[8], i)));
        List<Integer> late = rows.skipUntil(row -> taken.get() > row + 1)
                .doOnNext(row -> refills.set(true))
                .take(ROWS, false)
                .collectList()
                .block(PATIENCE);
        assertThat(late.get(ROWS - 1) - late.get(0)).isEqualTo(ROWS - 1);
    }

    @ParameterizedTest(name = "{0} rows after the first chunk")
    @ValueSource(ints = {0, 1, 100, 254, 255})
    void aCursorThatBeginsToReuseLateLosesTwoRowsAtMost(int delay) {
        Cursor cursor = new Cursor();
        AtomicInteger firstReused = new AtomicInteger(Integer.MAX_VALUE);
        List<Integer> late = counted(Integer.MAX_VALUE, i -> (i < firstReused.get() ? new Cursor() : cursor).moveTo(i))
                .transform(HashFilters.filterNotInAndUpdateRowwise(large(KeyCodec.strings()), Cursor::key))
                .map(row -> row.id)
                .skipUntil(id -> taken.get() > id + 1)
                .doOnNext(id -> firstReused.compareAndSet(Integer.MAX_VALUE, taken.get() + delay))
                .take(ROWS, false)
                .collectList()
                .block(PATIENCE);
        assertThat(late).isSorted();
        assertThat(late.get(ROWS - 1) - late.get(0)).isBetween(ROWS - 1, ROWS + 1);
    }

    @SuppressWarnings("ArrayRecordComponent") // The codec compares it by content.
    record View(byte[] bytes) {}

    @Test
    void aNewKeyOverASharedArrayIsNeverReadAhead() {
        byte[] buffer = new byte[8];
        // Held, since the sample is weak and a collection could otherwise hide each one.
        List<View> views = new ArrayList<>();
        assertNeverReadAhead(
                counted(ROWS, i -> new View(fill(buffer, i)))
                        .doOnNext(views::add)
                        .transform(HashFilters.filterNotInAndUpdateRowwise(large(KeyCodec.record(View.class)))),
                ROWS);
    }

    @Test
    void aKeyFunctionMayRefillOneArrayEvenInChunksThatWereAskedFor() {
        byte[] buffer = new byte[8];
        Function<Integer, byte[]> key = i -> fill(buffer, i / 2);
        Flux<Integer> rows = Flux.range(0, 6);

        assertThat(rows.transform(HashFilter.on(large(KeyCodec.bytes()), key)
                                .readAhead(4)
                                .filterNotInAndUpdateRowwise())
                        .toIterable())
                .containsExactly(0, 2, 4);
        assertThat(rows.buffer(4)
                        .transform(HashFilter.on(large(KeyCodec.bytes()), key).filterBatchesRowwise())
                        .toIterable())
                .containsExactly(List.of(0, 2), List.of(4));
    }

    @Test
    void aFusedBacklogThatReusesItsRowLosesNone() {
        Cursor cursor = new Cursor();
        assertNeverReadAhead(
                backlog(ROWS)
                        .map(cursor::moveTo)
                        .transform(HashFilters.filterNotInAndUpdateRowwise(large(KeyCodec.strings()), Cursor::key)),
                ROWS);
    }

    @Test
    void aFusedBacklogEarnsReadAhead() {
        eventually(() -> {
            taken.set(0);
            assertComesToReadAhead(backlog(ROWS).transform(onNumbers().filterNotIn()));
        });
    }

    private Flux<Integer> backlog(int rows) {
        Sinks.Many<Integer> sink = Sinks.many().unicast().onBackpressureBuffer();
        SourceKind.push(sink, IntStream.range(0, rows).boxed().toList(), null);
        return sink.asFlux().doOnNext(row -> taken.incrementAndGet());
    }

    @ParameterizedTest
    @EnumSource
    void everyOperatorSeesEachKeyOfAReusedRowInItsOwnTurn(Operator operator) {
        Row shared = new Row(0, "unused");
        AtomicInteger asked = new AtomicInteger();
        AtomicInteger late = new AtomicInteger();
        HashFilter<Row> filter = HashFilter.on(large(KeyCodec.strings()), (Row row) -> {
            late.addAndGet(asked.incrementAndGet() == taken.get() ? 0 : 1);
            return "k" + taken.get();
        });
        operator.apply(filter, counted(ROWS, i -> shared)).blockLast(PATIENCE);

        assertThat(asked).hasValue(ROWS);
        assertThat(late).hasValue(0);
    }

    @Test
    void aPoolThatBeginsToReuseLateIsReadAheadForTwoMoreChunksAtMost() {
        List<Cursor> pool = List.of(new Cursor(), new Cursor());
        AtomicInteger reusedRows = new AtomicInteger(-1);
        Flux<Cursor> rows = counted(
                        Integer.MAX_VALUE, i -> (reusedRows.get() < 0 ? new Cursor() : pool.get(i % 2)).moveTo(i))
                .transform(HashFilters.filterNotIn(large(KeyCodec.strings()), Cursor::key));
        List<Boolean> afterTheFirstChunk = readAhead(rows)
                .skipUntil(ahead -> ahead)
                .doOnNext(ahead -> reusedRows.incrementAndGet())
                .take(ROWS, false)
                .collectList()
                .block(PATIENCE);
        assertThat(afterTheFirstChunk.subList(3 * 256, ROWS)).containsOnly(false);
    }

    @Test
    void theSameObjectForTheSameKeyIsNoReuse() {
        byte[][] latest = new byte[1][];
        assertComesToReadAhead(counted(Integer.MAX_VALUE, i -> {
                    if (i % 2 == 0) {
                        latest[0] = fill(new byte[8], i);
                    }
                    return latest[0];
                })
                .transform(HashFilters.filterNotIn(large(KeyCodec.bytes()))));
    }

    @Test
    void aStreamOfNothingButRepeatsEarnsReadAhead() {
        AtomicInteger rejected = new AtomicInteger();
        Sinks.One<Boolean> ahead = Sinks.one();
        HashFilter<Integer> filter = onNumbers().onRejected(row -> {
            if (taken.get() > rejected.incrementAndGet()) {
                var unused = ahead.tryEmitValue(true);
            }
        });
        counted(50_000_000, i -> i)
                .transform(filter.filterIn())
                .takeUntilOther(ahead.asMono())
                .blockLast(PATIENCE);
        assertThat(rejected).hasValueLessThan(50_000_000);
    }

    @Test
    void aShortStreamGoesARowAtATime() {
        assertNeverReadAhead(counted(SHORT_STREAM, i -> i).transform(onNumbers().filterNotIn()), SHORT_STREAM);
    }

    @Test
    void takeUntilTakesNoExtraJob() {
        Queue<Integer> jobs = new ArrayDeque<>(IntStream.range(0, 1000).boxed().toList());
        Flux<Integer> firstFive = Flux.<Integer>generate(sink -> sink.next(jobs.remove()))
                .transform(onNumbers().filterNotInAndUpdateRowwise())
                .takeUntil(job -> job == 4);

        assertThat(firstFive.collectList().block(PATIENCE)).containsExactly(0, 1, 2, 3, 4);
        assertThat(jobs).hasSize(995);
    }

    @ParameterizedTest(name = "{0} rows a page")
    @ValueSource(ints = {100, 2_000})
    void aPagedQueryStaysOnTheCallersThread(int pageSize) {
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        Flux<Integer> rows = counted(20 * pageSize, i -> {
                    if (i % pageSize == 0) {
                        block(15);
                    }
                    return i;
                })
                .transform(onNumbers().filterNotInAndUpdateRowwise())
                .doOnNext(row -> threads.add(Thread.currentThread()));

        assertNeverReadAhead(rows, 20 * pageSize);
        assertThat(threads).containsOnly(Thread.currentThread());
    }

    /** The query's own work, not a wait for something to happen. */
    private static void block(int millis) {
        long end = System.nanoTime() + millis * 1_000_000L;
        while (end - System.nanoTime() > 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }

    @Test
    void aSourceThatBlocksLateMustEarnReadAheadAgainForLongerEachTime() {
        AtomicInteger emitted = new AtomicInteger();
        List<Integer> stalls = new ArrayList<>();
        counted(Integer.MAX_VALUE, i -> {
                    // Blocks whenever it finds a row of its own held back.
                    if (emitted.get() < i) {
                        stalls.add(i);
                        Ledger.spinUntil(() -> emitted.get() == i);
                    }
                    return i;
                })
                .transform(onNumbers().filterNotIn())
                .doOnNext(row -> emitted.incrementAndGet())
                .takeUntil(row -> stalls.size() == 3)
                .blockLast(PATIENCE);

        assertThat(stalls.get(0)).isGreaterThan(4096);
        assertThat(stalls.get(1) - stalls.get(0)).isGreaterThan(2 * 4096);
        assertThat(stalls.get(2) - stalls.get(1)).isGreaterThan(4 * 4096);
    }

    @Test
    void pausesDoNotCostALongStreamItsReadAhead() {
        Flux<Integer> rows = counted(Integer.MAX_VALUE, i -> {
                    if (i % 10_000 == 2_000 && i < 50_000) {
                        block(15);
                    }
                    return i;
                })
                .transform(onNumbers().filterNotIn());
        assertThat(readAhead(rows).skip(50_000).any(ahead -> ahead).block(PATIENCE))
                .isTrue();
    }
}
