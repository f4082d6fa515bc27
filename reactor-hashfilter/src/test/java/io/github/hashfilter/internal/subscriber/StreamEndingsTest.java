package io.github.hashfilter.internal.subscriber;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static reactor.test.publisher.TestPublisher.Violation.CLEANUP_ON_TERMINATE;
import static reactor.test.publisher.TestPublisher.Violation.DEFER_CANCELLATION;
import static reactor.test.publisher.TestPublisher.Violation.REQUEST_OVERFLOW;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.ManualScheduler;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.SetKind;
import io.github.hashfilter.testing.SourceKind;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.Exceptions;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;

/** Where rows and errors go that come as a stream ends, after it has ended, or against the rules. */
class StreamEndingsTest {
    private static final List<Row> ROWS = Row.parse("a b c");
    private static final Row BROKEN = new Row(0, Row.BROKEN_KEY);

    private final TestPublisher<Row> unruly =
            TestPublisher.createNoncompliant(CLEANUP_ON_TERMINATE, DEFER_CANCELLATION, REQUEST_OVERFLOW);
    private final ManualScheduler scheduler = new ManualScheduler();
    private final Ledger ledger = new Ledger(Long.MAX_VALUE);

    private Flux<Row> filtered(SetKind set) {
        return unruly.flux().transform(set.newFilter().filterNotIn());
    }

    @ParameterizedTest
    @EnumSource
    void aRowAndAnErrorAfterCompletionAreReportedAsDropped(SetKind set) {
        StepVerifier.create(filtered(set))
                .then(() -> unruly.complete().next(ROWS.get(0)).error(new IllegalStateException("late")))
                .expectComplete()
                .verifyThenAssertThat(PATIENCE)
                .hasDroppedExactly(ROWS.get(0))
                .hasDroppedErrorWithMessage("late");
    }

    @ParameterizedTest
    @EnumSource(names = "USER_ASYNCHRONOUS", mode = EnumSource.Mode.EXCLUDE)
    void anErrorAfterTheFiltersOwnIsReportedAsDropped(SetKind set) {
        StepVerifier.create(filtered(set))
                .then(() -> unruly.next(BROKEN).error(new IllegalStateException("late")))
                .expectErrorMessage("broken key")
                .verifyThenAssertThat(PATIENCE)
                .hasDroppedErrorWithMessage("late");
    }

    @ParameterizedTest
    @EnumSource
    void aRowAfterACancelIsDiscardedAndItsKeyLeftOut(SetKind set) {
        KeySet<String> keys = set.newKeys();
        unruly.flux().transform(set.filterOn(keys).updateChain()).subscribe(ledger);
        ledger.subscription.cancel();
        unruly.next(ROWS.get(0));

        assertThat(ledger.discarded).containsExactly(ROWS.get(0));
        assertThat(ledger.emitted).isEmpty();
        assertThat(keys.toList()).isEmpty();
    }

    @Test
    void aFailureInAChunkCancelsTheSourceAndDiscardsTheRestBeforeTheError() {
        List<Object> discardedBefore = new ArrayList<>();
        unruly.flux()
                .transform(SetKind.WINDOWED.newFilter().runOn(scheduler).filterNotIn())
                .doOnError(error -> discardedBefore.addAll(ledger.discarded))
                .subscribe(ledger);
        unruly.next(BROKEN, ROWS.get(1));
        scheduler.runTasks();

        assertThat(discardedBefore).containsExactly(BROKEN, ROWS.get(1));
        unruly.assertWasCancelled();
    }

    @Test
    void aSourceThatOverflowsIsCancelledAndFailsTheStreamAfterTheRowsThatFitted() {
        HashFilter<Row> filter = SetKind.WINDOWED.newFilter().readAhead(2).runOn(scheduler);
        unruly.flux().transform(filter.filterNotIn()).subscribe(ledger);
        ROWS.forEach(unruly::next);
        unruly.assertWasCancelled();
        scheduler.runTasks();

        assertThat(ledger.emitted).containsExactly(ROWS.get(0), ROWS.get(1));
        assertThat(ledger.discarded).containsExactly(ROWS.get(2));
        assertThat(ledger.terminals).singleElement().matches(error -> Exceptions.isOverflow((Throwable) error));
    }

    @Test
    void aSecondSubscriptionIsCancelled() {
        TestPublisher<Row> second = TestPublisher.create();
        Flux.<Row>from(subscriber -> {
                    unruly.subscribe(subscriber);
                    second.subscribe(subscriber);
                })
                .transform(SetKind.WINDOWED.newFilter().filterNotIn())
                .subscribe(ledger);

        second.assertWasCancelled();
        unruly.assertWasNotCancelled();
    }

    @ParameterizedTest
    @EnumSource(names = {"ROW_AT_A_TIME", "WINDOWED"})
    void anErrorFromPollingAFusedSourceFollowsTheRowsBeforeIt(SetKind set) {
        SourceKind.UNICAST_SINK
                .of(Row.parse("a b ! c"), null)
                .map(Row::key)
                .transform(set.configure(HashFilter.<String>on(set.newSet())).filterNotIn())
                .as(StepVerifier::create)
                .expectNext("a", "b")
                .expectErrorMessage("broken key")
                .verify(PATIENCE);
    }

    @Test
    void cancelDiscardsEachRowOfABatchInHand() {
        Flux.just(ROWS)
                .transform(SetKind.WINDOWED.newFilter().runOn(scheduler).filterBatches())
                .subscribe(ledger);
        ledger.subscription.cancel();

        assertThat(ledger.discarded).containsExactlyElementsOf(ROWS);
    }

    @Test
    void cancelDiscardsABacklogThatWasNeverAnnounced() {
        Flux.fromIterable(ROWS)
                .hide()
                .publishOn(scheduler)
                .transform(SetKind.WINDOWED.newFilter().filterNotIn())
                .subscribe(ledger);
        ledger.subscription.cancel();

        assertThat(ledger.discarded).containsExactlyElementsOf(ROWS);
    }
}
