package io.github.hashfilter.testing;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.HashFilters;
import io.github.hashfilter.NullKeys;
import io.github.hashfilter.SharedSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.reactivestreams.Publisher;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;
import reactor.test.util.RaceTestUtils;

/** What {@code processOnce} does on any set that has claims, however late that set answers. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
public abstract class ProcessOnceContract {
    public final IllegalStateException failure = new IllegalStateException("handler");
    public final Ledger ledger = new Ledger(Long.MAX_VALUE);
    /** The rows that got to a handler. */
    public final Queue<Row> handled = new ConcurrentLinkedQueue<>();

    public SharedSet<String> set;
    public HashFilter<Row> filter;

    protected ProcessOnceContract() {}

    /** A new, empty set. */
    protected abstract SharedSet<String> newSet();

    @BeforeEach
    protected void startEmpty() {
        set = newSet();
        filter = HashFilter.on(set, Row::key).onRejected(ledger.rejected::add);
    }

    protected <R> Flux<R> process(String rows, int concurrency, Function<Row, Publisher<R>> handler) {
        return process(Flux.fromIterable(Row.parse(rows)), concurrency, handler);
    }

    protected <R> Flux<R> process(Flux<Row> rows, int concurrency, Function<Row, Publisher<R>> handler) {
        return ledger.watch(rows)
                .transform(filter.<Row, R>processOnce(
                        row -> {
                            handled.add(row);
                            return handler.apply(row);
                        },
                        concurrency));
    }

    protected static Mono<String> echo(Row row) {
        return Mono.just(row.text());
    }

    protected static <R> List<R> all(Flux<R> results) {
        return results.collectList().block(PATIENCE);
    }

    boolean contains(String key) {
        return set.lookUp(List.of(key)).block(PATIENCE).get(0);
    }

    /** Neither in the set nor claimed. */
    protected void assertFree(String key) {
        SharedSet.Claim claim = set.claim(key).block(PATIENCE);
        assertThat(claim).as("a claim on " + key).isNotNull();
        claim.release().block(PATIENCE);
    }

    void awaitHandlers(int count) {
        eventually(() -> assertThat(handled).hasSize(count));
    }

    protected void awaitEnd(Object terminal) {
        eventually(() -> assertThat(ledger.terminals).containsExactly(terminal));
    }

    @Test
    protected void handlesEachKeyOnceAndCountsTheRest() {
        assertThat(all(process("a b a c b", 1, ProcessOnceContract::echo))).containsExactly("a", "b", "c");
        assertThat(ledger.rejected).containsExactly(new Row(2, "a"), new Row(4, "b"));
        assertThat(filter.stats().passed()).isEqualTo(3);
        assertThat(filter.stats().rejected()).isEqualTo(2);
    }

    @Test
    protected void repeatsAreDiscardedWithoutOnRejected() {
        filter = HashFilter.on(set, Row::key);
        process("a a", 1, row -> Mono.empty()).subscribe(ledger);
        awaitEnd("complete");
        assertThat(ledger.discarded).containsExactly(new Row(1, "a"));
    }

    @Test
    protected void retryRunsOnlyTheFailedHandlerAgain() {
        assertThat(all(process("a b c", 1, row -> handled.size() == 2 ? Mono.<String>error(failure) : echo(row))
                        .retry(1)))
                .containsExactly("a", "b", "c");
        assertThat(handled).extracting(Row::text).containsExactly("a", "b", "b", "c");
    }

    @Test
    protected void handlerThatThrowsOrReturnsNullFreesItsKey() {
        StepVerifier.create(process("a", 1, row -> {
                    throw failure;
                }))
                .verifyErrorMessage("handler");
        StepVerifier.create(process("a", 1, row -> {
                    throw new NoClassDefFoundError("fatal");
                }))
                .verifyErrorMessage("fatal");
        StepVerifier.create(process("a", 1, row -> null)).verifyErrorMessage("The handler returned null");
        assertFree("a");
    }

    @Test
    protected void timeoutInsideOrAfterTheOperatorFreesTheKey() {
        Duration brief = Duration.ofMillis(20);
        StepVerifier.create(process("a", 1, row -> Mono.never().timeout(brief))).verifyError(TimeoutException.class);
        StepVerifier.create(process("a", 1, row -> Mono.never()).timeout(brief)).verifyError(TimeoutException.class);
        assertThat(all(process("a", 1, ProcessOnceContract::echo))).containsExactly("a");
    }

    @Test
    protected void cancelStopsHandlersFreesKeysAndDiscardsWhatIsQueued() {
        TestPublisher<String> slow = TestPublisher.create();
        process("a b a", 3, row -> row.text().equals("a") ? slow : echo(row)).subscribe(ledger);
        eventually(() -> assertThat(contains("b")).isTrue());
        eventually(slow::assertWasSubscribed);
        ledger.subscription.cancel();
        assertFree("a");
        slow.assertCancelled();
        eventually(() -> assertThat(ledger.discarded).hasSize(2).contains("b"));
        assertThat(ledger.emitted).isEmpty();
        assertThat(handled).hasSize(2);
    }

    @Test
    protected void nextDoesNotUndoFinishedWork() {
        assertThat(process("a", 1, ProcessOnceContract::echo).next().block(PATIENCE))
                .isEqualTo("a");
        assertThat(contains("a")).isTrue();
    }

    @Test
    protected void claimIsNotMembership() {
        Disposable running = process("a", 1, row -> Mono.never()).subscribe();
        awaitHandlers(1);
        assertThat(contains("a")).isFalse();
        assertThat(all(Flux.just("a").transform(HashFilters.filterNotIn(set)))).containsExactly("a");
        running.dispose();
    }

    @ParameterizedTest
    @ValueSource(strings = {"succeeds", "fails", "is cancelled"})
    protected void waitingRepeatTakesOverUnlessTheFirstSucceeds(String outcome) {
        Sinks.One<String> work = Sinks.one();
        Disposable first =
                process("a", 1, row -> work.asMono()).onErrorComplete().subscribe();
        awaitHandlers(1);
        process("a", 1, ProcessOnceContract::echo).subscribe(ledger);
        assertThat(handled).hasSize(1);
        assertThat(ledger.rejected).isEmpty();
        switch (outcome) {
            case "succeeds" -> work.tryEmitValue("done").orThrow();
            case "fails" -> work.tryEmitError(failure).orThrow();
            default -> first.dispose();
        }
        awaitEnd("complete");
        assertThat(ledger.rejected).hasSize(outcome.equals("succeeds") ? 1 : 0);
        assertThat(ledger.emitted).hasSize(1 - ledger.rejected.size());
        assertThat(contains("a")).isTrue();
    }

    @Test
    protected void failureStopsTheSourceAndLetsRunningHandlersFinish() {
        List<Sinks.One<String>> work = List.of(Sinks.one(), Sinks.one(), Sinks.one());
        process("a b c d", 3, row -> work.get(row.position()).asMono()).subscribe(ledger);
        awaitHandlers(3);
        work.get(1).tryEmitError(failure).orThrow();
        assertFree("b");
        work.get(2).tryEmitValue("c").orThrow();
        assertThat(ledger.terminals).isEmpty();
        work.get(0).tryEmitValue("a").orThrow();
        awaitEnd(failure);
        assertThat(ledger.emitted).containsExactly("a", "c");
        assertThat(ledger.taken).hasSize(3);
    }

    @Test
    protected void resultsComeBeforeAnErrorOfTheSource() {
        Flux<Row> rows = Flux.fromIterable(Row.parse("a b")).concatWith(Mono.error(failure));
        StepVerifier.create(process(rows, 4, row -> echo(row).publishOn(Schedulers.parallel())))
                .expectNext("a", "b")
                .verifyErrorMessage("handler");
    }

    @Test
    protected void repeatIsNotAcknowledgedAheadOfAnEarlierRow() {
        all(process("b", 1, ProcessOnceContract::echo));
        Sinks.One<String> work = Sinks.one();
        process("a b c", 3, row -> row.text().equals("a") ? work.asMono() : echo(row))
                .subscribe(ledger);
        eventually(() -> assertThat(contains("c")).isTrue());
        assertThat(ledger.rejected).isEmpty();
        work.tryEmitValue("a").orThrow();
        awaitEnd("complete");
        assertThat(ledger.rejected).containsExactly(new Row(1, "b"));
    }

    @Test
    protected void onRejectedThatThrowsFailsTheStream() {
        filter = filter.onRejected(row -> {
            throw failure;
        });
        StepVerifier.create(process("a a b", 1, ProcessOnceContract::echo))
                .expectNext("a")
                .verifyErrorMessage("handler");
        assertFree("b");
    }

    @Test
    protected void fluxHandlerFeelsBackpressureAndConfirmsOnlyAtItsEnd() {
        AtomicInteger produced = new AtomicInteger();
        StepVerifier.create(process("a", 1, row -> Flux.range(0, 1_000).doOnNext(produced::set)), 2)
                .expectNext(0, 1)
                .thenCancel()
                .verify(PATIENCE);
        assertFree("a");
        assertThat(produced).hasValueLessThan(40);
        assertThat(all(process("a b", 2, row -> Flux.range(100 * row.position(), 100))))
                .isEqualTo(IntStream.range(0, 200).boxed().toList());
        assertThat(contains("a")).isTrue();
    }

    @Test
    protected void backpressureReturnsOnceNoEarlierRowWaits() {
        SharedSet.Claim held = set.claim("a").block(PATIENCE);
        TestPublisher<Integer> second = TestPublisher.create();
        Disposable running = process("a b", 2, row -> row.position() == 0 ? Flux.<Integer>never() : second)
                .subscribe();
        eventually(second::assertWasSubscribed);
        held.release().block(PATIENCE);
        awaitHandlers(2);
        IntStream.range(0, 32).forEach(second::next);
        second.assertMaxRequested(0);
        running.dispose();
    }

    @Test
    protected void streamsThatWantEachOthersKeysDoNotDeadlock() {
        Sinks.Empty<Void> start = Sinks.empty();
        SharedSet.Claim a = set.claim("a").block(PATIENCE);
        process("a b", 2, row -> start.asMono().thenMany(Flux.range(0, 500))).subscribe(ledger);
        awaitHandlers(1);
        start.tryEmitEmpty().orThrow();
        // The holder of a goes on only when b is settled, whose results are queued behind a.
        assertThat(set.claim("b").block(PATIENCE)).isNull();
        a.confirm().block(PATIENCE);
        awaitEnd("complete");
        assertThat(ledger.emitted).hasSize(500);
    }

    @Test
    protected void nullKeysFailOrAreDroppedOrKept() {
        StepVerifier.create(process("a - b", 1, ProcessOnceContract::echo))
                .expectNext("a")
                .verifyError(NullPointerException.class);
        filter = filter.nullKeys(NullKeys.DROP);
        assertThat(all(process("- b", 1, ProcessOnceContract::echo))).containsExactly("b");
        assertThat(ledger.rejected).containsExactly(new Row(0, "-"));
        filter = filter.nullKeys(NullKeys.KEEP);
        assertThat(all(process("- -", 2, ProcessOnceContract::echo))).containsExactly("-", "-");
    }

    @Test
    protected void onErrorContinueSkipsFailedRowsWithoutConfirmingThem() {
        Queue<Object> skipped = new ConcurrentLinkedQueue<>();
        Flux<String> results = process(
                "a ! b",
                1,
                row -> Flux.just(row.text()).map(text -> {
                    if (text.equals("a")) {
                        throw failure;
                    }
                    return text;
                }));
        assertThat(all(results.onErrorContinue((error, row) -> skipped.add(row))))
                .containsExactly("b");
        assertThat(skipped).containsExactly(new Row(0, "a"), new Row(1, "!"));
        assertFree("a");
    }

    @Test
    protected void handlerSeesTheSubscribersContext() {
        Flux<String> results =
                process("a", 1, row -> Mono.deferContextual(context -> Mono.just(context.<String>get("user"))));
        assertThat(all(results.contextWrite(context -> context.put("user", "ann"))))
                .containsExactly("ann");
    }

    @Test
    protected void runOnHandlesAndEmitsOnOneWorker() {
        filter = filter.runOn(Schedulers.single());
        Flux<Thread> threads = process(
                        "a b a c", 2, row -> Mono.just(Thread.currentThread()).publishOn(Schedulers.parallel()))
                .flatMapIterable(handler -> List.of(handler, Thread.currentThread()));
        assertThat(all(threads)).hasSize(6).allMatch(thread -> thread.getName().startsWith("single"));
    }

    @Test
    protected void rowsInHandFinishWhileTheSourceBlocks() {
        CountDownLatch resultIsOut = new CountDownLatch(1);
        Flux<Row> rows = Flux.fromIterable(Row.parse("a b")).doOnNext(row -> {
            if (row.position() == 1) {
                Ledger.await(resultIsOut);
            }
        });
        assertThat(all(process(rows, 2, row -> echo(row).publishOn(Schedulers.parallel()))
                        .doOnNext(result -> resultIsOut.countDown())))
                .containsExactly("a", "b");
    }

    @Test
    protected void cancelRacingATakeOverLeavesNoClaim() {
        for (int round = 0; round < 300; round++) {
            String key = "k" + round;
            SharedSet.Claim first = set.claim(key).block(PATIENCE);
            process(key, 1, row -> Mono.never()).subscribe(ledger);
            RaceTestUtils.race(() -> first.release().subscribe(), ledger.subscription::cancel);
            assertFree(key);
        }
        eventually(() -> ledger.assertBalanced(handled));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 8})
    protected void racingStreamsNeverOverlapOnAKeyAndEachKeySucceedsOnce(int concurrency) {
        List<String> keys = IntStream.range(0, 60).mapToObj(i -> "k" + i).toList();
        Set<String> running = ConcurrentHashMap.newKeySet();
        Queue<String> overlaps = new ConcurrentLinkedQueue<>();
        Set<String> failedOnce = ConcurrentHashMap.newKeySet();
        Function<Row, Publisher<String>> handler = row -> {
            if (!running.add(row.text())) {
                overlaps.add(row.text());
            }
            return Mono.fromCallable(() -> running.remove(row.text()))
                    .subscribeOn(Schedulers.parallel())
                    .flatMap(stopped ->
                            failedOnce.add(row.text()) ? Mono.error(new IllegalStateException()) : echo(row));
        };
        Flux<String> stream =
                process(String.join(" ", keys), concurrency, handler).retry().subscribeOn(Schedulers.parallel());
        assertThat(all(Flux.merge(stream, stream, stream))).containsExactlyInAnyOrderElementsOf(keys);
        assertThat(overlaps).isEmpty();
        assertThat(handled).hasSize(2 * keys.size());
    }

    /** Whichever row of a key wins its claim, the key's outcome is the same, so the model need not know the order. */
    @Test
    protected void randomStreamsAgreeWithAModel() {
        Random random = new Random(20);
        for (int round = 0; round < 60; round++) {
            String prefix = round + ":";
            List<String> keys = random.ints(1 + random.nextInt(20), 0, 8)
                    .mapToObj(i -> prefix + i)
                    .toList();
            Set<String> failing = Set.of(prefix + random.nextInt(8));
            int width = random.nextInt(40);
            boolean late = random.nextBoolean();
            int before = handled.size();
            Flux<Row> results = process(String.join(" ", keys), 1 + random.nextInt(5), row -> {
                Flux<Row> work = failing.contains(row.text())
                        ? Flux.error(failure)
                        : Flux.range(0, width).map(i -> row);
                return late ? work.subscribeOn(Schedulers.parallel()) : work;
            });
            List<Row> emitted = all(results.onErrorContinue((error, row) -> {}).limitRate(1 + random.nextInt(4)));

            Set<String> succeeding = new HashSet<>(keys);
            succeeding.removeAll(failing);
            List<String> expected = new ArrayList<>(succeeding);
            keys.stream().filter(failing::contains).forEach(expected::add);
            assertThat(handled.stream().skip(before).map(Row::text)).containsExactlyInAnyOrderElementsOf(expected);
            assertThat(emitted.stream().map(Row::position))
                    .hasSize(width * succeeding.size())
                    .isSorted();
            assertThat(succeeding).allMatch(this::contains);
            failing.forEach(this::assertFree);
        }
        ledger.assertBalanced(handled);
    }
}
