package io.github.hashfilter.internal.subscriber;

import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.Placement;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.SetKind;
import io.github.hashfilter.testing.SourceKind;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;
import reactor.test.util.RaceTestUtils;

/** The rounds move the cancel along the stream, so that it meets each row, each answer and either ending. */
class CancelRaceTest {
    private static final List<Row> ROWS = Row.parse("a b a c d b e f f g h a");
    private static final List<Placement> PLACEMENTS = List.of(Placement.values());
    private static final int ROUNDS = 260;

    @ParameterizedTest
    @EnumSource
    void cancelRacingWithARequestLosesNoRow(SetKind set) {
        for (SourceKind source : SourceKind.values()) {
            for (int round = 0; round < ROUNDS; round++) {
                Ledger ledger = new Ledger(0);
                race(set, Duration.ZERO, round, ledger, source.of(ROWS, errorFor(round)), () -> ledger.request(100));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void cancelRacingWithALiveOrFusedSourceLosesNoRow(SetKind set) {
        for (Function<Flux<Row>, Flux<Row>> fusion :
                List.<Function<Flux<Row>, Flux<Row>>>of(Flux::hide, Function.identity())) {
            for (int round = 0; round < 2 * ROUNDS; round++) {
                Sinks.Many<Row> sink = Sinks.many().unicast().onBackpressureBuffer();
                RuntimeException error = errorFor(round);
                Flux<Row> source = fusion.apply(sink.asFlux());
                race(
                        set,
                        Duration.ZERO,
                        round,
                        new Ledger(Long.MAX_VALUE),
                        source,
                        () -> SourceKind.push(sink, ROWS, error));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void cancelRacingWithTheLingerTimerLosesNoRow(SetKind set) {
        for (int round = 0; round < 4 * ROUNDS; round++) {
            Sinks.Many<Row> sink = Sinks.many().unicast().onBackpressureBuffer();
            // The source never ends, so only the timer or the cancel can move the last rows.
            Runnable signals = () -> ROWS.forEach(row -> {
                var unused = sink.tryEmitNext(row);
            });
            Duration linger = Duration.ofNanos(1 + round % 7 * 5_000);
            race(set, linger, round, new Ledger(Long.MAX_VALUE), sink.asFlux(), signals);
        }
    }

    private static RuntimeException errorFor(int round) {
        return round % 2 == 0 ? null : new IllegalStateException("source");
    }

    private static void race(
            SetKind set, Duration linger, int round, Ledger ledger, Flux<Row> source, Runnable signals) {
        KeySet<String> keys = set.newKeys();
        // Each placement gets every pairing of an ending with a place for the cancel.
        Placement placement = PLACEMENTS.get(round / (2 * (ROWS.size() + 1)) % PLACEMENTS.size());
        HashFilter<Row> filter =
                placement.place(set.filterOn(keys)).readAhead(5).linger(linger).onRejected(ledger.rejected::add);
        ledger.watch(source).transform(filter.filterNotInAndUpdateRowwise()).subscribe(ledger);
        int rowsBeforeCancel = round % (ROWS.size() + 1);

        RaceTestUtils.race(signals, () -> {
            Ledger.spinUntil(() -> ledger.taken.size() >= rowsBeforeCancel);
            ledger.subscription.cancel();
        });

        eventually(() -> {
            List<Object> emitted = List.copyOf(ledger.emitted);
            ledger.assertBalanced(emitted);
            assertThat(keys.toList())
                    .containsExactlyInAnyOrderElementsOf(
                            emitted.stream().map(row -> ((Row) row).key()).toList());
        });
        assertThat(ledger.terminals).hasSizeLessThan(2);
    }
}
