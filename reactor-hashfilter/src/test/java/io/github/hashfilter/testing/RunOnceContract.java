package io.github.hashfilter.testing;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.NullKeys;
import io.github.hashfilter.SharedSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;
import reactor.test.util.RaceTestUtils;
import reactor.util.context.Context;
import reactor.util.retry.Retry;

/** What {@code runOnce} and {@code runBatchOnce} do on any set that has claims, however late that set answers. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
public abstract class RunOnceContract {
    private final IllegalStateException failure = new IllegalStateException("work");
    private final Ledger ledger = new Ledger(Long.MAX_VALUE);
    /** The list that each call of the work was given. */
    private final Queue<List<Row>> calls = new ConcurrentLinkedQueue<>();

    private SharedSet<String> set;
    private HashFilter<Row> filter;

    protected RunOnceContract() {}

    /** A new, empty set. */
    protected abstract SharedSet<String> newSet();

    @BeforeEach
    protected void startEmpty() {
        set = newSet();
        filter = HashFilter.on(set, Row::key).onRejected(ledger.rejected::add);
    }

    private Mono<String> batch(String rows) {
        return batch(rows, RunOnceContract::echo);
    }

    private Mono<String> batch(String rows, Function<List<Row>, Mono<String>> work) {
        return filter.runBatchOnce(Row.parse(rows), fresh -> {
            calls.add(List.copyOf(fresh));
            return work.apply(fresh);
        });
    }

    private static Mono<String> echo(List<Row> rows) {
        return Mono.just(String.join(" ", rows.stream().map(Row::text).toList()));
    }

    private void assertFree(String keys) {
        for (String key : keys.split(" ", -1)) {
            SharedSet.Claim claim = set.claim(key).block(PATIENCE);
            assertThat(claim).as("a claim on " + key).isNotNull();
            claim.release().block(PATIENCE);
        }
    }

    private void awaitCalls(int count) {
        eventually(() -> assertThat(calls).hasSize(count));
    }

    private void awaitEnd(Object terminal) {
        eventually(() -> assertThat(ledger.terminals).containsExactly(terminal));
    }

    @Test
    protected void runOnceGivesTheResultOnceAndIsEmptyForARepeat() {
        Row row = new Row(0, "a");
        Mono<String> attempt = filter.runOnce(row, fresh -> Mono.just(fresh.text()));
        assertThat(attempt.block(PATIENCE)).isEqualTo("a");
        assertThat(attempt.block(PATIENCE)).isNull();
        assertThat(ledger.rejected).containsExactly(row);
        assertThat(filter.stats().passed()).isEqualTo(1);
        assertThat(filter.stats().rejected()).isEqualTo(1);
    }

    @Test
    protected void runOnceThatFailsOrIsCancelledFreesItsKey() {
        Row row = new Row(0, "a");
        StepVerifier.create(filter.runOnce(row, fresh -> Mono.error(failure))).verifyErrorMessage("work");
        assertFree("a");
        TestPublisher<String> work = TestPublisher.create();
        Disposable running = filter.runOnce(row, fresh -> work.mono()).subscribe();
        eventually(work::assertWasSubscribed);
        running.dispose();
        assertFree("a");
        work.assertCancelled();
    }

    @Test
    protected void workGetsTheFirstRowOfEachNewKeyInOrder() {
        batch("b").block(PATIENCE);
        assertThat(batch("d b a d c a").block(PATIENCE)).isEqualTo("d a c");
        assertThat(calls).last().isEqualTo(List.of(new Row(0, "d"), new Row(2, "a"), new Row(4, "c")));
        assertThat(ledger.rejected).containsExactly(new Row(1, "b"), new Row(3, "d"), new Row(5, "a"));
        assertThat(set.lookUp(List.of("a", "b", "c", "d", "e")).block(PATIENCE))
                .containsExactly(true, true, true, true, false);
        assertThat(filter.stats().passed()).isEqualTo(4);
        assertThat(filter.stats().rejected()).isEqualTo(3);
    }

    @Test
    protected void workIsNotCalledWithoutANewRow() {
        batch("a b", fresh -> Mono.empty()).block(PATIENCE);
        assertThat(batch("b a b").block(PATIENCE)).isNull();
        assertThat(filter.runBatchOnce(List.<Row>of(), fresh -> Mono.error(failure))
                        .block(PATIENCE))
                .isNull();
        assertThat(calls).hasSize(1);
        assertThat(ledger.rejected).hasSize(3);
    }

    @Test
    protected void repeatsAreRejectedOnlyOnceTheirFirstCopyIsConfirmed() {
        Sinks.One<String> work = Sinks.one();
        batch("a a", fresh -> work.asMono()).subscribe(ledger);
        awaitCalls(1);
        assertThat(ledger.rejected).isEmpty();
        work.tryEmitValue("done").orThrow();
        awaitEnd("complete");
        assertThat(ledger.rejected).containsExactly(new Row(1, "a"));
        assertThat(ledger.emitted).containsExactly("done");
    }

    @Test
    protected void failureFreesEveryKeyAndAcknowledgesNoRow() {
        batch("a b a c", fresh -> Mono.error(failure)).subscribe(ledger);
        awaitEnd(failure);
        assertThat(ledger.rejected).isEmpty();
        assertThat(ledger.discarded).containsExactly(new Row(2, "a"));
        assertThat(batch("c b a").block(PATIENCE)).isEqualTo("c b a");
    }

    @Test
    protected void workThatThrowsOrReturnsNullFreesEveryKey() {
        StepVerifier.create(batch("a b", fresh -> {
                    throw failure;
                }))
                .verifyErrorMessage("work");
        StepVerifier.create(batch("a b", fresh -> null)).verifyErrorMessage("The handler returned null");
        assertFree("a b");
    }

    @Test
    protected void onErrorContinueCannotPassAFailureOffAsDone() {
        Mono<String> failing = Mono.just("x").map(value -> {
            throw failure;
        });
        StepVerifier.create(batch("a", fresh -> failing).onErrorContinue((error, row) -> {}))
                .verifyErrorMessage("work");
        StepVerifier.create(filter.runOnce(new Row(0, "a"), row -> failing).onErrorContinue((error, row) -> {}))
                .verifyErrorMessage("work");
        assertFree("a");
    }

    @Test
    protected void cancelFreesEveryKey() {
        batch("a b a", fresh -> Mono.never()).subscribe(ledger);
        awaitCalls(1);
        ledger.subscription.cancel();
        assertFree("a b");
        assertThat(ledger.rejected).isEmpty();
        eventually(() -> assertThat(ledger.discarded).containsExactly(new Row(2, "a")));
    }

    @Test
    protected void cancelWhileWaitingLeavesNoClaim() {
        SharedSet.Claim held = set.claim("b").block(PATIENCE);
        batch("a b c").subscribe(ledger);
        ledger.subscription.cancel();
        held.release().block(PATIENCE);
        assertFree("a b c");
        assertThat(calls).isEmpty();
        assertThat(ledger.discarded).containsExactlyElementsOf(Row.parse("a b c"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"succeeds", "fails", "is cancelled"})
    protected void batchWaitsForHeldKeysAndTakesThemOverUnlessTheFirstSucceeds(String outcome) {
        Sinks.One<String> work = Sinks.one();
        Disposable first =
                batch("b c", fresh -> work.asMono()).onErrorComplete().subscribe();
        awaitCalls(1);
        batch("a b c d").subscribe(ledger);
        assertThat(calls).hasSize(1);
        switch (outcome) {
            case "succeeds" -> work.tryEmitValue("done").orThrow();
            case "fails" -> work.tryEmitError(failure).orThrow();
            default -> first.dispose();
        }
        awaitEnd("complete");
        assertThat(ledger.emitted).containsExactly(outcome.equals("succeeds") ? "a d" : "a b c d");
    }

    @Test
    protected void nullKeysFailOrAreDroppedOrKept() {
        StepVerifier.create(batch("a - b")).verifyError(NullPointerException.class);
        assertThat(calls).isEmpty();
        filter = filter.nullKeys(NullKeys.DROP);
        assertThat(batch("- a - b").block(PATIENCE)).isEqualTo("a b");
        assertThat(ledger.rejected).containsExactly(new Row(0, "-"), new Row(2, "-"));
        filter = filter.nullKeys(NullKeys.KEEP);
        assertThat(batch("- a c -").block(PATIENCE)).isEqualTo("- c -");
        assertThat(batch("a -").block(PATIENCE)).isEqualTo("-");
        assertThat(batch("-").block(PATIENCE)).isEqualTo("-");
    }

    @Test
    protected void keyFunctionThatThrowsFailsTheBatchBeforeAnyWork() {
        batch("a ! b").subscribe(ledger);
        eventually(() -> assertThat(ledger.terminals).singleElement().isInstanceOf(IllegalArgumentException.class));
        assertThat(ledger.discarded).containsExactlyElementsOf(Row.parse("a ! b"));
        assertFree("a b");
    }

    @Test
    protected void workSeesTheSubscribersContext() {
        assertThat(batch("a", fresh -> Mono.deferContextual(context -> Mono.just(context.<String>get("user"))))
                        .contextWrite(Context.of("user", "ann"))
                        .block(PATIENCE))
                .isEqualTo("ann");
    }

    @Test
    protected void cancelRacingATakeOverLeavesNoClaim() {
        for (int round = 0; round < 50; round++) {
            String keys = "a" + round + " b" + round;
            SharedSet.Claim first = set.claim("b" + round).block(PATIENCE);
            batch(keys, fresh -> Mono.never()).subscribe(ledger);
            RaceTestUtils.race(() -> first.release().subscribe(), ledger.subscription::cancel);
            assertFree(keys);
        }
    }

    @Test
    protected void overlappingBatchesAndRowsNeverDeadlockAndEachKeySucceedsOnce() {
        Random random = new Random(13);
        Set<String> running = ConcurrentHashMap.newKeySet();
        Queue<Row> overlaps = new ConcurrentLinkedQueue<>();
        Queue<String> succeeded = new ConcurrentLinkedQueue<>();
        AtomicInteger turns = new AtomicInteger();
        Function<List<Row>, Mono<String>> work = fresh -> {
            fresh.stream().filter(row -> !running.add(row.text())).forEach(overlaps::add);
            return Mono.fromCallable(() -> {
                        fresh.forEach(row -> running.remove(row.text()));
                        if (turns.incrementAndGet() % 3 == 0) {
                            throw failure;
                        }
                        fresh.forEach(row -> succeeded.add(row.text()));
                        return "done";
                    })
                    .subscribeOn(Schedulers.parallel());
        };
        List<String> all = new ArrayList<>();
        for (int round = 0; round < 15; round++) {
            List<String> keys = new ArrayList<>();
            for (int i = 0; i < 40; i++) {
                keys.add(round + ":" + i);
            }
            all.addAll(keys);
            List<Mono<String>> contenders = new ArrayList<>();
            contenders.add(batch(String.join(" ", keys), work));
            Collections.reverse(keys);
            contenders.add(batch(String.join(" ", keys), work));
            Collections.shuffle(keys, random);
            contenders.add(batch(String.join(" ", keys.subList(0, 20)), work));
            contenders.add(filter.runOnce(new Row(0, keys.get(0)), row -> work.apply(List.of(row))));
            Flux.fromIterable(contenders)
                    .flatMap(contender -> contender
                            .retryWhen(Retry.indefinitely().filter(error -> error == failure))
                            .subscribeOn(Schedulers.parallel()))
                    .blockLast(PATIENCE);
        }
        assertThat(overlaps).isEmpty();
        assertThat(succeeded.stream().sorted()).isEqualTo(all.stream().sorted().toList());
    }

    @Test
    protected void randomBatchesAgreeWithAModel() {
        Random random = new Random(31);
        Set<String> model = new HashSet<>();
        for (int round = 0; round < 60; round++) {
            List<String> keys = random.ints(1 + random.nextInt(30), 0, 20 + 10 * round)
                    .mapToObj(i -> "k" + i)
                    .toList();
            List<String> fresh =
                    keys.stream().distinct().filter(key -> !model.contains(key)).toList();
            boolean fails = random.nextInt(4) == 0;
            String result = batch(String.join(" ", keys), rows -> fails ? Mono.error(failure) : echo(rows))
                    .onErrorReturn(error -> error == failure, "failed")
                    .block(PATIENCE);
            assertThat(result).isEqualTo(fresh.isEmpty() ? null : fails ? "failed" : String.join(" ", fresh));
            if (!fails) {
                model.addAll(fresh);
            }
        }
    }
}
