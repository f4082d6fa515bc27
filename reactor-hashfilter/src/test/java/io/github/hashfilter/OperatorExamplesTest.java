package io.github.hashfilter;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.hashfilter.testing.SetKind;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

class OperatorExamplesTest {
    private static <R> String run(String rows, Function<Flux<String>, Flux<R>> operator) {
        Flux<String> output =
                Flux.fromArray(rows.split(" ")).transform(operator).map(String::valueOf);
        return String.join(" ", output.collectList().block(PATIENCE));
    }

    @ParameterizedTest
    @EnumSource
    void eachUpdatingOperatorGivesItsOwnOutputAndFillsTheSet(SetKind set) {
        assertFills(set, HashFilters::filterNotInAndUpdate, "a b a c b");
        assertFills(set, HashFilters::filterNotInAndUpdateRowwise, "a b c");
        assertFills(set, HashFilters::updateChain, "a b a c b");
        assertFills(set, HashFilters::<String>updateBool, "true true false true false");
        assertFills(set, shared -> rows -> rows.as(HashFilters.update(shared)).flux(), "");
    }

    private static <R> void assertFills(
            SetKind set, Function<SharedSet<String>, Function<Flux<String>, Flux<R>>> operator, String output) {
        KeySet<String> keys = set.newKeys();
        assertThat(run("a b a c b", operator.apply(set.share(keys)))).isEqualTo(output);
        assertThat(keys.toList()).containsExactlyInAnyOrder("a", "b", "c");
    }

    @ParameterizedTest
    @EnumSource
    void threeStreamsShareOneSetThroughOneFunction(SetKind set) {
        for (Function<Flux<String>, Flux<String>> operator : List.of(
                HashFilters.<String>filterNotInAndUpdate(set.newSet()),
                HashFilters.<String>filterNotInAndUpdateRowwise(set.newSet()))) {
            assertThat(List.of(run("a b", operator), run("b c", operator), run("c d", operator)))
                    .containsExactly("a b", "c", "d");
        }
    }

    @Test
    void lookUpsLeaveTheSetAlone() {
        StringHashSet known = StringHashSet.of("a");
        assertThat(run("a b a b", HashFilters.filterIn(known))).isEqualTo("a a");
        assertThat(run("a b a b", HashFilters.filterNotIn(known))).isEqualTo("b b");
        assertThat(known.toList()).containsExactly("a");
    }

    @Test
    void shorthandsTakeAKeyFunction() {
        Function<String, String> initial = row -> row.substring(0, 1);
        String rows = "a1 b1 b2 b3";
        assertThat(run(rows, HashFilters.filterIn(StringHashSet.of("a"), initial)))
                .isEqualTo("a1");
        assertThat(run(rows, HashFilters.filterNotIn(StringHashSet.of("b"), initial)))
                .isEqualTo("a1");
        assertThat(run(rows, HashFilters.filterNotInAndUpdate(StringHashSet.of("a"), initial)))
                .isEqualTo("b1 b2 b3");
        assertThat(run(rows, HashFilters.filterNotInAndUpdate(StringHashSet.of("a"), initial, Window.ofSize(3))))
                .isEqualTo("b1 b2");
        assertThat(run(rows, HashFilters.filterNotInAndUpdateRowwise(StringHashSet.of("a"), initial)))
                .isEqualTo("b1");
        assertThat(run(rows, HashFilters.updateBool(StringHashSet.of("a"), initial)))
                .isEqualTo("false true false false");

        StringHashSet seen = StringHashSet.create();
        assertThat(run(rows, HashFilters.updateChain(seen, initial))).isEqualTo(rows);
        Flux.just("c1").as(HashFilters.update(seen, initial)).block(PATIENCE);
        assertThat(seen.toList()).containsExactlyInAnyOrder("a", "b", "c");
    }

    @Test
    void aFilterOnASupertypeKeepsTheRowType() {
        HashFilter<CharSequence> filter = HashFilter.on(StringHashSet.create(), CharSequence::toString);
        Flux<String> rows = Flux.just("a", "a").transform(filter.filterNotInAndUpdateRowwise());
        StepVerifier.create(rows).expectNext("a").expectComplete().verify(PATIENCE);
    }

    @ParameterizedTest
    @EnumSource
    void theDefaultWindowIs1024Rows(SetKind set) {
        Flux<String> rows = Flux.range(0, 3000).map(i -> "a").transform(HashFilters.filterNotInAndUpdate(set.newSet()));
        assertThat(rows.count().block(PATIENCE)).isEqualTo(1024);
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "USER_ASYNCHRONOUS")
    void aWindowEndsByVirtualTimeOrBySize(SetKind set) {
        HashFilter<String> filter =
                HashFilter.<String>on(set.newSet()).window(Window.ofSizeOrTime(3, Duration.ofSeconds(1)));
        StepVerifier.withVirtualTime(() -> Flux.merge(at(0, "a"), at(999, "a"), at(1000, "a", "b", "b", "b"))
                        .transform(filter.notInAndUpdate())
                        .map(Marked::matches))
                .thenAwait(Duration.ofSeconds(1))
                .expectNext(true, true, false, true, true, false)
                .expectComplete()
                .verify(PATIENCE);
    }

    private static Flux<String> at(long millis, String... rows) {
        return Mono.delay(Duration.ofMillis(millis)).thenMany(Flux.just(rows));
    }

    @Test
    void statsAddUpOverSubscriptions() {
        HashFilter<String> filter = HashFilter.on(StringHashSet.create());
        run("a b a", filter.filterNotInAndUpdateRowwise());
        run("a c", filter.filterIn());
        assertThat(filter.stats())
                .extracting(FilterStats::rows, FilterStats::passed, FilterStats::rejected)
                .containsExactly(5L, 3L, 2L);
        assertThat(filter.readAhead(2).stats().rows()).isZero();
    }

    @Test
    void badSettingsAreRefusedByName() {
        HashFilter<String> filter = HashFilter.on(StringHashSet.create());
        assertThatIllegalArgumentException()
                .isThrownBy(() -> filter.readAhead(0))
                .withMessageContaining("readAhead");
        assertThatIllegalArgumentException().isThrownBy(() -> Window.ofSize(0)).withMessageContaining("size");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Window.ofSizeOrTime(1, Duration.ZERO))
                .withMessageContaining("time");
    }
}
