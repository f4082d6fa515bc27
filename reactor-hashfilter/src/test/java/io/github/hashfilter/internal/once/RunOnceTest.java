package io.github.hashfilter.internal.once;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.LateSet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.RunOnceContract;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.reactivestreams.Subscription;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

class RunOnceTest {
    @Nested
    class OnACompactSet extends RunOnceContract {
        @Override
        protected SharedSet<String> newSet() {
            return StringHashSet.create();
        }
    }

    @Nested
    class OnASetThatExpires extends RunOnceContract {
        @Override
        protected SharedSet<String> newSet() {
            return KeySet.builder(KeyCodec.strings())
                    .expireAfterLastSeen(Duration.ofHours(1))
                    .build();
        }
    }

    @Nested
    class OnABackedSet extends RunOnceContract {
        @Override
        protected SharedSet<String> newSet() {
            return KeySet.backedBy(ConcurrentHashMap.newKeySet());
        }
    }

    @Nested
    class OnASetThatClaimsOneKeyAtATime extends RunOnceContract {
        @Override
        protected SharedSet<String> newSet() {
            return new LateSet(StringHashSet.create());
        }
    }

    @Test
    void keyFunctionMayRefillOneArray() {
        byte[] buffer = new byte[1];
        HashFilter<Integer> filter =
                HashFilter.on(KeySet.builder(KeyCodec.bytes()).build(), (Integer row) -> {
                    buffer[0] = row.byteValue();
                    return buffer;
                });
        assertThat(filter.runBatchOnce(List.of(1, 2, 1, 3), Mono::just).block()).containsExactly(1, 2, 3);
        assertThat(filter.runBatchOnce(List.of(3, 4, 2), Mono::just).block()).containsExactly(4);
    }

    @Test
    void largeBatchOfMixedKeysSpansChunks() {
        List<String> keys = IntStream.range(0, 50_000)
                .mapToObj(i -> i % 2 == 0 ? new UUID(i, i).toString() : "clé " + i)
                .toList();
        StringHashSet set = StringHashSet.fromValues(keys.subList(0, 20_000));
        assertThat(HashFilter.on(set).runBatchOnce(keys, Mono::just).block()).isEqualTo(keys.subList(20_000, 50_000));
        assertThat(set.size()).isEqualTo(50_000);
    }

    @Test
    void keyOverTheLimitFailsTheBatchAndLeavesTheOthersFree() {
        HashFilter<String> filter = HashFilter.on(StringHashSet.create());
        StepVerifier.create(filter.runBatchOnce(List.of("a", "k".repeat(2 << 20)), Mono::just))
                .verifyErrorMatches(error -> error.getMessage().contains("1 MiB"));
        assertThat(filter.runOnce("a", Mono::just).block(PATIENCE)).isEqualTo("a");
    }

    @Test
    void longChainOfOverlappingBatchesNeedsNoStack() {
        List<Integer> keys = IntStream.rangeClosed(0, 5_000).boxed().toList();
        HashFilter<Integer> filter = HashFilter.on(KeySet.backedBy(ConcurrentHashMap.<Integer>newKeySet()));
        Disposable holder = filter.runBatchOnce(keys, rows -> Mono.never()).subscribe();
        Mono<List<Integer>> worked = Flux.range(0, 5_000)
                .flatMap(first -> filter.runBatchOnce(List.of(first, first + 1), Mono::just), 5_000)
                .flatMapIterable(rows -> rows)
                .collectSortedList();

        StepVerifier.create(worked)
                .then(holder::dispose)
                .expectNext(keys)
                .expectComplete()
                .verify(PATIENCE);
    }

    @Test
    void batchThatIsCancelledAtOnceDiscardsEachRow() {
        List<Object> discarded = new ArrayList<>();
        HashFilter.on(StringHashSet.create())
                .runBatchOnce(List.of("a", "b"), Mono::just)
                .doOnDiscard(Object.class, discarded::add)
                .doOnSubscribe(Subscription::cancel)
                .subscribe();
        assertThat(discarded).containsExactly("a", "b");
    }

    @Test
    void repeatsAfterOneWhoseCallbackThrowsAreDiscarded() {
        StepVerifier.create(HashFilter.on(StringHashSet.fromValues(List.of("a", "b", "c")))
                        .onRejected(row -> {
                            throw new IllegalStateException(row);
                        })
                        .runBatchOnce(List.of("a", "b", "c"), Mono::just))
                .expectErrorMessage("a")
                .verifyThenAssertThat(PATIENCE)
                .hasDiscardedExactly("b", "c");
    }

    @Test
    void cancelEndsTheWaitForAClaim() {
        TestPublisher<Void> grant = TestPublisher.create();
        HashFilter.on(new TransactionalSet(grant.mono(), Mono.empty()))
                .runOnce("a", Mono::just)
                .subscribe()
                .dispose();
        grant.assertCancelled();
    }

    @Test
    void workThatAnswersAtOnceFailsWithTheErrorThatASubscriberWouldSee() {
        HashFilter<String> filter = HashFilter.on(StringHashSet.create());
        for (Throwable error : List.of(new IOException("checked"), new AssertionError("not an exception"))) {
            StepVerifier.create(filter.runOnce("a", row -> Mono.error(error)))
                    .verifyErrorMatches(seen -> seen == error);
            StepVerifier.create(filter.runOnce("a", row -> Mono.fromCallable(Mono.error(error)::block)))
                    .verifyErrorMatches(seen -> seen == error);
        }
    }

    @Test
    void resultsOfATransactionWaitForItsCommitAndGoWithItsRollback() {
        Sinks.Empty<Void> commit = Sinks.empty();
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        Flux.just("a", "b")
                .transform(HashFilter.on(new TransactionalSet(Mono.empty(), commit.asMono()))
                        .processOnce(row -> Flux.deferContextual(context -> Flux.range(0, 100)
                                .map(i -> context.get("transaction") + row)
                                .concatWith(row.equals("b") ? Mono.error(new IllegalStateException()) : Mono.empty()))))
                .subscribe(ledger);
        assertThat(ledger.emitted).isEmpty();
        commit.tryEmitEmpty().orThrow();
        Ledger.eventually(() -> assertThat(ledger.terminals).hasSize(1));
        assertThat(ledger.emitted).hasSize(100).containsOnly("in a");
        assertThat(ledger.discarded).hasSize(100).containsOnly("in b");
    }

    private record TransactionalSet(Mono<Void> grant, Mono<Void> confirm)
            implements SharedSet<String>, SharedSet.Claim {
        @Override
        public Mono<List<Boolean>> lookUp(List<? extends String> keys) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Insertion insertAll(List<? extends String> keys) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Mono<Claim> claim(String key) {
            return grant.thenReturn(this);
        }

        @Override
        public Mono<Void> release() {
            return Mono.empty();
        }

        @Override
        public ContextView transaction() {
            return Context.of("transaction", "in ");
        }
    }
}
