package io.github.hashfilter;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.SetKind;
import io.github.hashfilter.testing.SourceKind;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;
import reactor.test.util.RaceTestUtils;

/** The guarantees that {@link HashFilter} lists, in its order. */
class GuaranteesTest {
    private static final List<Row> ROWS = Row.parse("a b a c b d");

    @ParameterizedTest
    @EnumSource(names = {"ROW_AT_A_TIME", "WINDOWED", "BACKED"})
    void aKeyEntersTheSetOnlyAsItsRowIsEmitted(SetKind set) {
        KeySet<String> keys = set.newKeys();
        Flux<Row> fresh = Flux.fromIterable(ROWS).transform(set.filterOn(keys).filterNotInAndUpdateRowwise());

        assertThat(fresh.map(row -> keys.size()).take(2, false).collectList().block(PATIENCE))
                .containsExactly(1L, 2L);
        assertThat(fresh.map(Row::key).collectList().block(PATIENCE)).containsExactly("c", "d");
    }

    @ParameterizedTest
    @EnumSource
    void windowsDoNotDependOnDemandOrChunks(SetKind set) {
        for (int readAhead : new int[] {1, 2, 4, 256}) {
            for (int demand : new int[] {1, 2, 100}) {
                HashFilter<Row> filter =
                        set.newFilter().window(Window.ofSize(3)).readAhead(readAhead);
                Flux<Row> passed = Flux.fromIterable(ROWS)
                        .transform(filter.filterNotInAndUpdate())
                        .limitRate(demand);
                assertThat(passed.map(Row::position).collectList().block(PATIENCE))
                        .containsExactly(0, 1, 2, 3, 5);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"ROW_AT_A_TIME", "WINDOWED", "BACKED"})
    void aLiveRowComesOutWithinItsOwnOnNext(SetKind set) {
        Sinks.Many<Row> sink = Sinks.many().multicast().directBestEffort();
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        sink.asFlux().transform(set.newFilter().filterNotIn()).subscribe(ledger);

        for (int i = 0; i < 600; i++) {
            sink.tryEmitNext(new Row(i, "a")).orThrow();
            assertThat(ledger.emitted).hasSize(i + 1);
        }
    }

    @ParameterizedTest
    @EnumSource
    void upstreamIsAskedForTheDemandPlusTheRejectedRows(SetKind set) {
        Ledger ledger = new Ledger(3);
        ledger.watch(Flux.fromIterable(ROWS).hide())
                .transform(set.newFilter().filterNotInAndUpdateRowwise())
                .subscribe(ledger);

        eventually(() -> assertThat(ledger.emitted).hasSize(3));
        assertThat(ledger.requestedUpstream).hasValue(4);
    }

    @Test
    void aRowRejectedJustBeforeTheSourceTurnsLiveIsAskedForAgain() {
        TestPublisher<String> source = TestPublisher.createNoncompliant(TestPublisher.Violation.REQUEST_OVERFLOW);
        Ledger ledger = new Ledger(0);
        ledger.watch(source.flux())
                .doOnRequest(n -> {
                    if (ledger.taken.isEmpty()) {
                        source.next("known");
                        CompletableFuture.runAsync(() -> source.next("live")).join();
                    }
                })
                .hide()
                .transform(HashFilters.filterNotIn(StringHashSet.of("known")))
                .subscribe(ledger);
        ledger.request(2);

        assertThat(ledger.emitted).containsExactly("live");
        assertThat(ledger.requestedUpstream).hasValue(3);
    }

    @ParameterizedTest
    @EnumSource(names = {"ROW_AT_A_TIME", "WINDOWED", "BACKED"})
    void filterNotInThenUpdateChainPassesOneRowPerKey(SetKind set) {
        for (SourceKind source : SourceKind.values()) {
            HashFilter<Row> filter = set.newFilter();
            Flux<Row> passed =
                    source.of(ROWS, null).transform(filter.filterNotIn()).transform(filter.updateChain());
            assertThat(passed.map(Row::key).collectList().block(PATIENCE)).containsExactly("a", "b", "c", "d");
        }
    }

    @ParameterizedTest
    @EnumSource
    void rowsBeforeAnErrorComeOutFirstAndInOrder(SetKind set) {
        for (SourceKind source : SourceKind.values()) {
            source.of(ROWS, new IllegalStateException("source"))
                    .transform(set.newFilter().filterNotInAndUpdateRowwise())
                    .map(Row::key)
                    .as(StepVerifier::create)
                    .expectNext("a", "b", "c", "d")
                    .expectErrorMessage("source")
                    .verify(PATIENCE);
        }
    }

    @ParameterizedTest
    @EnumSource
    void withoutOnRejectedTheDiscardHookGetsTheRepeatsAndNothingElse(SetKind set) {
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        Flux.fromIterable(ROWS)
                .transform(set.newFilter().filterNotInAndUpdateRowwise())
                .subscribe(ledger);

        eventually(() -> assertThat(ledger.terminals).containsExactly("complete"));
        assertThat(ledger.discarded).containsExactly(ROWS.get(2), ROWS.get(4));
    }

    @Test
    void cancelDiscardsTheQueueOfAFusedSource() {
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        SourceKind.UNICAST_SINK
                .of(ROWS, null)
                .transform(SetKind.WINDOWED.newFilter().readAhead(2).filterNotIn())
                .take(1, false)
                .subscribe(ledger);

        eventually(() -> assertThat(ledger.discarded).containsExactlyInAnyOrderElementsOf(ROWS.subList(1, 6)));
    }

    @Test
    void concurrentSubscriptionsPassEachKeyOnce() {
        HashFilter<String> filter = SetKind.WINDOWED.configure(HashFilter.on(SetKind.WINDOWED.newSet()));
        List<String> keys = IntStream.range(0, 20_000).mapToObj(i -> "k" + i).toList();
        List<List<String>> outputs = new CopyOnWriteArrayList<>();
        Runnable subscription = () -> outputs.add(Flux.fromIterable(keys)
                .transform(filter.filterNotInAndUpdateRowwise())
                .collectList()
                .block(PATIENCE));

        RaceTestUtils.race(subscription, subscription);

        List<String> passed = new ArrayList<>(outputs.get(0));
        passed.addAll(outputs.get(1));
        assertThat(passed.stream().sorted().toList())
                .isEqualTo(keys.stream().sorted().toList());
    }
}
