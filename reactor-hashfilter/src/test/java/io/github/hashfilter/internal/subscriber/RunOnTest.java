package io.github.hashfilter.internal.subscriber;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.ManualScheduler;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.SetKind;
import io.github.hashfilter.testing.SourceKind;
import io.github.hashfilter.testing.UserSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.Scannable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;

/** What is particular to a worker. The model, race and TCK tests check the results. */
class RunOnTest {
    private static final List<Row> ROWS = Row.parse("a b a c b d");

    private final ManualScheduler scheduler = new ManualScheduler();
    private final Ledger ledger = new Ledger(Long.MAX_VALUE);

    private Flux<Row> fresh(HashFilter<Row> filter, Flux<Row> source) {
        return ledger.watch(source).transform(filter.runOn(scheduler).filterNotInAndUpdateRowwise());
    }

    private void runUntilTheWorkerIsDisposed() {
        Ledger.spinUntil(() -> {
            scheduler.runTasks();
            return scheduler.workerDisposed;
        });
    }

    @ParameterizedTest
    @EnumSource
    void rowsRepeatsAndTheEndComeOnTheWorker(SetKind set) {
        Scheduler single = Schedulers.newSingle("worker");
        try {
            Thread worker =
                    Mono.fromCallable(Thread::currentThread).subscribeOn(single).block(PATIENCE);
            for (SourceKind source : SourceKind.values()) {
                Queue<Thread> threads = new ConcurrentLinkedQueue<>();
                HashFilter<Row> filter = set.newFilter()
                        .readAhead(2)
                        .onRejected(row -> threads.add(Thread.currentThread()))
                        .runOn(single);
                source.of(ROWS, null)
                        .transform(filter.filterNotInAndUpdateRowwise())
                        .doOnEach(signal -> threads.add(Thread.currentThread()))
                        .blockLast(PATIENCE);
                assertThat(threads).hasSize(ROWS.size() + 1).containsOnly(worker);
            }
        } finally {
            single.dispose();
        }
    }

    @Test
    void scansAsAThreadBoundary() {
        HashFilter<Row> filter = SetKind.WINDOWED.newFilter();
        Flux<Row> rows = Flux.fromIterable(ROWS);
        assertThat(Scannable.from(fresh(filter, rows)).scan(Scannable.Attr.RUN_STYLE))
                .isEqualTo(Scannable.Attr.RunStyle.ASYNC);
        assertThat(Scannable.from(rows.transform(filter.filterIn())).scan(Scannable.Attr.RUN_STYLE))
                .isEqualTo(Scannable.Attr.RunStyle.SYNC);
    }

    @Test
    void theSubscriberScansItsWorkerAndItsRowsInHand() {
        fresh(SetKind.WINDOWED.newFilter().readAhead(8), Flux.fromIterable(ROWS))
                .subscribe(ledger);
        Scannable subscriber = Scannable.from(ledger.subscription);

        assertThat(subscriber.scan(Scannable.Attr.PREFETCH)).isEqualTo(8);
        assertThat(subscriber.scan(Scannable.Attr.BUFFERED)).isEqualTo(ROWS.size());
        assertThat(subscriber.scanUnsafe(Scannable.Attr.RUN_ON)).isInstanceOf(Scheduler.Worker.class);
        assertThat(subscriber.scan(Scannable.Attr.RUN_STYLE)).isEqualTo(Scannable.Attr.RunStyle.ASYNC);
    }

    @Test
    void aKeyEntersTheSetOnlyAsItsRowIsEmitted() {
        KeySet<String> keys = SetKind.WINDOWED.newKeys();
        fresh(SetKind.WINDOWED.filterOn(keys), Flux.fromIterable(ROWS))
                .map(row -> keys.size())
                .take(2, false)
                .subscribe(ledger);
        assertThat(ledger.taken).hasSameSizeAs(ROWS);
        assertThat(keys.toList()).isEmpty();

        runUntilTheWorkerIsDisposed();
        assertThat(ledger.emitted).containsExactly(1L, 2L);
        assertThat(keys.toList()).containsExactlyInAnyOrder("a", "b");
    }

    @ParameterizedTest
    @EnumSource
    void everyEndingComesOnTheWorkerAndDisposesIt(SetKind set) {
        List<Flux<Row>> sources = List.of(
                Flux.empty(),
                Flux.fromIterable(ROWS),
                SourceKind.SYNCHRONOUS.of(ROWS, new IllegalStateException("source")),
                Flux.fromIterable(Row.parse("a ! b")));
        for (Flux<Row> source : sources) {
            scheduler.workerDisposed = false;
            List<Boolean> onWorker = new ArrayList<>();
            fresh(set.newFilter(), source)
                    .doOnTerminate(() -> onWorker.add(scheduler.isInTask()))
                    .subscribe(ledger);
            runUntilTheWorkerIsDisposed();
            assertThat(onWorker).containsExactly(true);
        }
    }

    @ParameterizedTest
    @EnumSource
    void cancelWhileIdleDisposesTheWorker(SetKind set) {
        fresh(set.newFilter(), Flux.never()).subscribe(ledger);
        ledger.subscription.cancel();
        assertThat(scheduler.workerDisposed).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void cancelDiscardsTheRowsOfATaskThatNeverRuns(SetKind set) {
        fresh(set.newFilter(), Flux.fromIterable(ROWS)).subscribe(ledger);
        ledger.subscription.cancel();
        assertThat(ledger.discarded).containsExactlyElementsOf(ROWS);
        assertThat(scheduler.workerDisposed).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void aRefusedTaskDiscardsItsRowAndFailsTheStream(SetKind set) {
        Sinks.Many<Row> sink = Sinks.many().multicast().directBestEffort();
        fresh(set.newFilter(), sink.asFlux()).subscribe(ledger);
        scheduler.rejecting = true;
        sink.tryEmitNext(ROWS.get(0)).orThrow();

        assertThat(ledger.terminals).singleElement().isInstanceOf(RejectedExecutionException.class);
        assertThat(ledger.discarded).containsExactly(ROWS.get(0));
        assertThat(sink.currentSubscriberCount()).isZero();
        assertThat(scheduler.workerDisposed).isTrue();
    }

    @Test
    void aRefusedTaskKeepsTheSourcesError() {
        Sinks.Empty<Row> sink = Sinks.empty();
        fresh(SetKind.WINDOWED.newFilter(), sink.asMono().flux()).subscribe(ledger);
        scheduler.rejecting = true;
        RuntimeException error = new IllegalStateException("source");
        sink.tryEmitError(error).orThrow();

        assertThat((Throwable) ledger.terminals.remove())
                .isInstanceOf(RejectedExecutionException.class)
                .hasSuppressedException(error);
    }

    @Test
    void aRefusedTaskTakesKeysBackBeforeTheError() {
        KeySet<String> keys = StringHashSet.create();
        Sinks.Empty<Void> answer = Sinks.empty();
        Sinks.Empty<Void> takeBack = Sinks.empty();
        UserSet set =
                new UserSet(keys, answers -> answers.delayUntil(ready -> answer.asMono()), takeBack.asMono()::then);
        fresh(HashFilter.on(set, Row::key), Flux.fromIterable(ROWS)).subscribe(ledger);
        scheduler.runTasks();
        scheduler.rejecting = true;
        answer.tryEmitEmpty().orThrow();
        assertThat(keys.size()).isEqualTo(4);
        assertThat(ledger.terminals).isEmpty();

        takeBack.tryEmitEmpty().orThrow();
        assertThat(keys.toList()).isEmpty();
        assertThat(ledger.terminals).singleElement().isInstanceOf(RejectedExecutionException.class);
        assertThat(scheduler.workerDisposed).isTrue();
    }

    @Test
    void anErrorThatWaitedForATakeBackComesOnTheWorker() {
        Sinks.Empty<Void> takeBack = Sinks.empty();
        UserSet set = new UserSet(
                StringHashSet.create(),
                answers -> answers.then(Mono.error(new IllegalStateException("set"))),
                takeBack.asMono()::then);
        fresh(HashFilter.on(set, Row::key), Flux.fromIterable(ROWS)).subscribe(ledger);
        scheduler.runTasks();
        takeBack.tryEmitEmpty().orThrow();
        assertThat(ledger.terminals).isEmpty();

        runUntilTheWorkerIsDisposed();
        assertThat(ledger.terminals).singleElement().isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aRefusedWorkerFailsTheStream() {
        scheduler.rejecting = true;
        fresh(SetKind.WINDOWED.newFilter(), Flux.fromIterable(ROWS)).subscribe(ledger);
        assertThat(ledger.terminals).singleElement().isInstanceOf(RejectedExecutionException.class);
    }

    @ParameterizedTest
    @EnumSource
    void aDisposedSchedulerFailsTheStream(SetKind set) {
        for (Scheduler disposed : List.of(
                Schedulers.newSingle("gone"),
                Schedulers.newParallel("gone", 1),
                Schedulers.newBoundedElastic(1, 1, "gone"))) {
            disposed.dispose();
            Flux.fromIterable(ROWS)
                    .transform(set.newFilter().runOn(disposed).filterNotIn())
                    .as(StepVerifier::create)
                    .expectError(RejectedExecutionException.class)
                    .verify(PATIENCE);
        }
    }
}
