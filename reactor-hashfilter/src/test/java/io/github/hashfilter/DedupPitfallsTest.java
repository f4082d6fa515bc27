package io.github.hashfilter;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.SetKind;
import io.github.hashfilter.testing.SourceKind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.Scannable;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;

/** The usual ways in which a deduplicating operator goes wrong. */
class DedupPitfallsTest {
    @ParameterizedTest
    @EnumSource
    void aRunOfRepeatsDoesNotStallASubscriberThatAskedForOneRow(SetKind set) {
        List<String> rows = new ArrayList<>(Collections.nCopies(3000, "a"));
        rows.add("b");
        for (SourceKind source : SourceKind.values()) {
            StepVerifier.create(
                            source.of(rows, null).transform(HashFilters.filterNotInAndUpdateRowwise(set.newSet())), 1)
                    .expectNext("a")
                    .thenRequest(1)
                    .expectNext("b")
                    .expectComplete()
                    .verify(PATIENCE);
        }
    }

    @ParameterizedTest
    @EnumSource
    void keysWithOneHashCodeAreTwoKeys(SetKind set) {
        assertThat("Aa").hasSameHashCodeAs("BB");
        Flux<String> rows =
                Flux.just("Aa", "BB", "Aa").transform(HashFilters.filterNotInAndUpdateRowwise(set.newSet()));
        assertThat(rows.collectList().block(PATIENCE)).containsExactly("Aa", "BB");
    }

    @ParameterizedTest
    @EnumSource
    void aRetryPassesTheRowsThatNeverCameOut(SetKind set) {
        AtomicBoolean failed = new AtomicBoolean();
        HashFilter<String> filter = HashFilter.on(set.newSet(), (String row) -> {
            if (row.equals("b") && !failed.getAndSet(true)) {
                throw new IllegalStateException("once");
            }
            return row;
        });
        Flux<String> rows = Flux.just("a", "b", "c", "d")
                .transform(filter.filterNotInAndUpdateRowwise())
                .retry(1);
        assertThat(rows.collectList().block(PATIENCE)).containsExactly("a", "b", "c", "d");
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "USER_ASYNCHRONOUS")
    void aTimeWindowThatEndsWithoutDemandOverflowsNothing(SetKind set) {
        HashFilter<String> filter =
                HashFilter.<String>on(set.newSet()).window(Window.ofSizeOrTime(100, Duration.ofSeconds(1)));
        StepVerifier.withVirtualTime(
                        () -> SourceKind.CREATE
                                .of(List.of("a", "a", "b"), null)
                                .transform(filter.filterNotInAndUpdate()),
                        1)
                .expectNext("a")
                .expectNoEvent(Duration.ofMinutes(1))
                .thenRequest(1)
                .expectNext("b")
                .expectComplete()
                .verify(PATIENCE);
    }

    @Test
    void noRowIsKeptAfterCancel() {
        List<Row> rows = Row.parse("a b c d e");
        Ledger ledger = new Ledger(Long.MAX_VALUE) {
            @Override
            public void onNext(Object row) {
                super.onNext(row);
                subscription.cancel();
            }
        };
        ledger.watch(Flux.fromIterable(rows))
                .transform(SetKind.WINDOWED.newFilter().filterNotIn())
                .subscribe(ledger);

        assertThat(ledger.emitted).containsExactly(rows.get(0));
        eventually(() -> ledger.assertBalanced(ledger.emitted));
        assertThat(Scannable.from(ledger.subscription).scan(Scannable.Attr.BUFFERED))
                .isZero();
    }
}
