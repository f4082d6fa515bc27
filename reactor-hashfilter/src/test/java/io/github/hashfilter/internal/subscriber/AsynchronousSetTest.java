package io.github.hashfilter.internal.subscriber;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.HashFilters;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.SourceKind;
import io.github.hashfilter.testing.UserSet;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;

class AsynchronousSetTest {
    private final KeySet<String> keys = StringHashSet.of("known");

    private static Flux<String> dedup(SharedSet<String> set) {
        return Flux.just("a", "known", "b").transform(HashFilters.filterNotInAndUpdateRowwise(set));
    }

    private static Arguments fault(String message, UnaryOperator<Mono<List<Boolean>>> onAnswers) {
        return Arguments.of(message, onAnswers);
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                fault("0 answers", answers -> answers.then(Mono.empty())),
                fault("4 answers", answers -> answers.map(real -> List.of(true, true, true, true))),
                fault("null answer", answers -> answers.map(real -> Arrays.asList(new Boolean[real.size()]))),
                fault("outage", answers -> answers.then(Mono.error(new IllegalStateException("outage")))),
                fault("refused", answers -> {
                    throw new IllegalStateException("refused");
                }));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("faults")
    void aBadAnswerFailsTheStreamEvenUnderOnErrorContinue(String message, UnaryOperator<Mono<List<Boolean>>> fault) {
        Flux<String> rows = dedup(new UserSet(keys, fault));
        for (Flux<String> variant : List.of(rows, rows.onErrorContinue((error, row) -> {}))) {
            StepVerifier.create(variant)
                    .expectErrorSatisfies(error -> assertThat(error).hasMessageContaining(message))
                    .verify(PATIENCE);
            assertThat(keys.toList()).containsExactly("known");
        }
    }

    @Test
    @SuppressWarnings("UnnecessaryStringBuilder") // The key that a compact set would copy.
    void aUsersSetGetsTheKeyObjectsThemselves() {
        List<Object> objects = List.of(new byte[] {1}, new StringBuilder("a"));
        KeySet<Object> byIdentity = KeySet.backedBy(ConcurrentHashMap.newKeySet());
        byIdentity.extend(objects);
        HashFilter<Integer> filter = HashFilter.on(
                new SharedSet<Object>() {
                    @Override
                    public Mono<List<Boolean>> lookUp(List<?> chunk) {
                        return byIdentity.lookUp(chunk);
                    }

                    @Override
                    public Insertion insertAll(List<?> chunk) {
                        return byIdentity.insertAll(chunk);
                    }

                    @Override
                    public Mono<Claim> claim(Object key) {
                        return byIdentity.claim(key);
                    }
                },
                (Integer row) -> objects.get(row));

        assertThat(Flux.just(0, 1).transform(filter.filterIn()).collectList().block(PATIENCE))
                .containsExactly(0, 1);
        Flux.just(0, 1).as(filter.update()).block(PATIENCE);
        filter.runBatchOnce(List.of(0, 1), Mono::just).block(PATIENCE);
        assertThat(byIdentity.size()).isEqualTo(2);
    }

    @Test
    void cancelTakesBackKeysThatWereNeverAnswered() {
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        dedup(new UserSet(keys, answers -> answers.then(Mono.never()))).subscribe(ledger);
        eventually(() -> assertThat(keys.contains("a")).isTrue());

        ledger.subscription.cancel();

        eventually(() -> {
            assertThat(keys.toList()).containsExactly("known");
            assertThat(ledger.discarded).containsExactly("a", "known", "b");
        });
    }

    @Test
    void aTakeBackThatFailsAfterACancelIsReportedAndEndsTheQuestion() {
        TestPublisher<List<Boolean>> reply = TestPublisher.create();
        UserSet set = new UserSet(keys, answers -> reply.mono(), undo -> Mono.error(new IllegalStateException("undo")));
        StepVerifier.create(Flux.<String>create(sink -> sink.next("a"))
                        .transform(HashFilters.filterNotInAndUpdateRowwise(set)))
                .then(reply::assertWasSubscribed)
                .thenCancel()
                .verifyThenAssertThat(PATIENCE)
                .hasDroppedErrorWithMessage("undo");
        reply.assertWasCancelled();
    }

    @Test
    void anErrorWaitsForTheTakeBackButNotForEver() {
        UserSet set =
                new UserSet(keys, answers -> Mono.error(new IllegalStateException("outage")), undo -> Mono.never());
        StepVerifier.withVirtualTime(() -> Flux.<String>create(sink -> sink.next("a"))
                        .transform(HashFilters.filterNotInAndUpdateRowwise(set)))
                .expectSubscription()
                .expectNoEvent(Duration.ofMillis(4999))
                .thenAwait(Duration.ofMillis(1))
                .expectErrorSatisfies(error -> {
                    assertThat(error).hasMessage("outage");
                    assertThat(error.getSuppressed()).hasAtLeastOneElementOfType(TimeoutException.class);
                })
                .verify(PATIENCE);
    }

    @Test
    void theNextChunkFormsWhileOneIsInFlight() {
        List<Integer> chunkSizes = new CopyOnWriteArrayList<>();
        Sinks.Empty<Void> reply = Sinks.empty();
        UserSet set = new UserSet(
                keys,
                answers -> answers.doOnNext(list -> chunkSizes.add(list.size())).delayUntil(list -> reply.asMono()));
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        SourceKind.CREATE
                .of(List.of("a", "b", "c", "a"), null)
                .transform(HashFilters.filterNotInAndUpdateRowwise(set))
                .subscribe(ledger);
        assertThat(chunkSizes).containsExactly(1);

        reply.tryEmitEmpty().orThrow();

        assertThat(chunkSizes).containsExactly(1, 3);
        assertThat(ledger.emitted).containsExactly("a", "b", "c");
    }

    @Test
    void theSetSeesTheSubscribersContext() {
        UserSet set = new UserSet(
                keys, answers -> Mono.deferContextual(context -> context.hasKey("tenant") ? answers : Mono.empty()));
        assertThat(dedup(set)
                        .contextWrite(context -> context.put("tenant", 1))
                        .collectList()
                        .block(PATIENCE))
                .containsExactly("a", "b");
    }
}
