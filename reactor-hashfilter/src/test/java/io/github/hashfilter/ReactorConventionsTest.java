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
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.Scannable;
import reactor.core.Scannable.Attr;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;

/** Where the operators should behave as {@code Flux.filter} does. */
class ReactorConventionsTest {
    private static final String OVERSIZED = "x".repeat((1 << 20) + 1);

    @ParameterizedTest
    @EnumSource
    void onErrorContinueSkipsRowsWithoutAKey(SetKind set) {
        List<Row> rows = Row.parse("a ! b - a c");
        List<Object> skipped = new CopyOnWriteArrayList<>();
        Flux<String> keys = Flux.fromIterable(rows)
                .transform(set.newFilter().filterNotInAndUpdateRowwise())
                .map(Row::key)
                .onErrorContinue((error, row) -> skipped.add(row));

        StepVerifier.create(keys, 3).expectNext("a", "b", "c").expectComplete().verify(PATIENCE);
        assertThat(skipped).containsExactly(rows.get(1), rows.get(3));
    }

    @ParameterizedTest
    @EnumSource(names = {"ROW_AT_A_TIME", "WINDOWED"})
    void anOversizedKeyFailsInItsOwnTurn(SetKind set) {
        KeySet<String> keys = set.newKeys();
        Flux<String> fresh = Flux.just("a", "b", OVERSIZED, "c", OVERSIZED, OVERSIZED, "a", "d")
                .transform(set.configure(HashFilter.<String>on(keys)).filterNotInAndUpdateRowwise());

        StepVerifier.create(fresh)
                .expectNext("a", "b")
                .expectErrorSatisfies(error -> assertThat(error).hasMessageContaining("1 MiB"))
                .verify(PATIENCE);
        assertThat(keys.toList()).containsExactlyInAnyOrder("a", "b");
        assertThat(fresh.onErrorContinue((error, row) -> {}).collectList().block(PATIENCE))
                .containsExactly("c", "d");
    }

    @ParameterizedTest
    @EnumSource(names = {"ROW_AT_A_TIME", "WINDOWED"})
    @SuppressWarnings("unchecked") // As from a decoder that was told the wrong type.
    void aKeyOfAnotherTypeFailsInItsOwnTurn(SetKind set) {
        KeySet<String> keys = set.newKeys();
        Flux<String> rows = (Flux<String>) (Flux<?>) Flux.just("a", "b", 7, "c", "a");
        List<Object> skipped = new ArrayList<>();

        StepVerifier.create(rows.transform(
                                set.configure(HashFilter.<String>on(keys)).filterNotInAndUpdateRowwise())
                        .onErrorContinue(ClassCastException.class, (error, row) -> skipped.add(row)))
                .expectNext("a", "b", "c")
                .expectComplete()
                .verify(PATIENCE);
        assertThat(skipped).containsExactly(7);
        assertThat(keys.toList()).containsExactlyInAnyOrder("a", "b", "c");
    }

    @ParameterizedTest
    @EnumSource
    void aFailingOnRejectedEndsTheStream(SetKind set) {
        KeySet<String> keys = set.newKeys();
        HashFilter<Row> filter = set.filterOn(keys).onRejected(row -> {
            throw new IllegalStateException("ack");
        });
        StepVerifier.create(Flux.fromIterable(Row.parse("a a b")).transform(filter.filterNotInAndUpdateRowwise()))
                .expectNextCount(1)
                .expectErrorMessage("ack")
                .verify(PATIENCE);
        assertThat(keys.toList()).containsExactly("a");
    }

    @ParameterizedTest
    @EnumSource
    void theSourceSeesTheSubscribersContext(SetKind set) {
        Flux<String> rows = Flux.deferContextual(context -> Flux.just(context.<String>get("row")))
                .transform(HashFilters.filterNotIn(set.newSet()))
                .contextWrite(context -> context.put("row", "a"));
        assertThat(rows.blockLast(PATIENCE)).isEqualTo("a");
    }

    @ParameterizedTest
    @EnumSource
    void rowsThatAConditionalSubscriberRefusesUseNoDemand(SetKind set) {
        for (SourceKind source : SourceKind.values()) {
            Ledger ledger = new Ledger(2);
            source.of(Row.parse("a b a c d e f"), null)
                    .transform(set.newFilter().filterNotInAndUpdateRowwise())
                    .filter(row -> row.position() >= 4)
                    .map(Row::key)
                    .subscribe(ledger);
            eventually(() -> assertThat(ledger.emitted).containsExactly("d", "e"));
        }
    }

    @ParameterizedTest
    @EnumSource
    void theChainCanBeScanned(SetKind set) {
        Flux<Row> source = Flux.<Row>never().hide();
        Flux<Row> filtered = source.transform(set.newFilter().filterIn());
        Ledger ledger = new Ledger(1);
        filtered.subscribe(ledger);
        Scannable subscriber = Scannable.from(ledger.subscription);

        assertThat(Scannable.from(filtered).scan(Attr.PARENT)).isSameAs(source);
        assertThat(subscriber.stepName()).isEqualTo("hashFilter");
        assertThat(subscriber.scanUnsafe(Attr.ACTUAL)).isSameAs(ledger);
        assertThat(subscriber.parents().map(Scannable::stepName)).contains("hide");
        assertThat(subscriber.scan(Attr.CANCELLED)).isFalse();
        ledger.subscription.cancel();
        assertThat(subscriber.scan(Attr.CANCELLED)).isTrue();
        assertThat(subscriber.scan(Attr.TERMINATED)).isFalse();
    }

    @Test
    void aCompletedSubscriberScansAsTerminated() {
        Ledger ledger = new Ledger(0);
        Flux.<Row>empty().transform(SetKind.WINDOWED.newFilter().filterIn()).subscribe(ledger);
        assertThat(Scannable.from(ledger.subscription).scan(Attr.TERMINATED)).isTrue();
    }
}
