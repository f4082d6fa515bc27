package io.github.hashfilter.internal.subscriber;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.await;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.HashFilters;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.SetKind;
import io.github.hashfilter.testing.SourceKind;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

class ReadAheadTest {
    private static final List<Row> MANY = Row.numbered(Collections.nCopies(2000, "a"));

    /** The most rows that were ever taken from the source and not yet emitted. */
    private static int mostInHand(SourceKind source, HashFilter<Row> filter) {
        AtomicInteger taken = new AtomicInteger();
        return source.of(MANY, null)
                .doOnNext(row -> taken.incrementAndGet())
                .transform(filter.filterNotIn())
                .map(row -> taken.get() - row.position())
                .reduce(Math::max)
                .block(PATIENCE);
    }

    @ParameterizedTest
    @EnumSource(names = {"SYNCHRONOUS", "HIDDEN", "UNICAST_SINK"})
    void aCompactSetReadsAheadWhenAskedAndNoFurtherThanAllowed(SourceKind source) {
        assertThat(mostInHand(source, SetKind.WINDOWED.newFilter().readAhead(16)))
                .isEqualTo(16);
        assertThat(mostInHand(source, SetKind.WINDOWED.newFilter().readAhead(1)))
                .isEqualTo(1);
        assertThat(mostInHand(source, SetKind.ROW_AT_A_TIME.newFilter())).isEqualTo(1);
        assertThat(mostInHand(source, SetKind.ROW_AT_A_TIME.newFilter().readAhead(16)))
                .isEqualTo(16);
        assertThat(mostInHand(source, SetKind.BACKED.newFilter().readAhead(16))).isEqualTo(1);
    }

    @Test
    void aBacklogBehindPublishOnIsReadAhead() {
        AtomicInteger taken = new AtomicInteger();
        Flux<Integer> inHand = Flux.fromIterable(MANY)
                .publishOn(Schedulers.parallel())
                .doOnNext(row -> taken.incrementAndGet())
                .transform(SetKind.WINDOWED.newFilter().readAhead(16).filterNotIn())
                .map(row -> taken.get() - row.position());
        assertThat(inHand.reduce(Math::max).block(PATIENCE)).isEqualTo(16);
    }

    @Test
    void aFilterBehindAnotherReadsAheadToo() {
        AtomicInteger taken = new AtomicInteger();
        Flux<Integer> inHand = Flux.fromIterable(MANY)
                .transform(SetKind.WINDOWED.newFilter().filterNotIn())
                .doOnNext(row -> taken.incrementAndGet())
                .transform(SetKind.WINDOWED.newFilter().readAhead(16).filterNotIn())
                .map(row -> taken.get() - row.position());
        // A stall may end reading ahead, but hardly in the first chunk of every attempt.
        eventually(() -> {
            taken.set(0);
            assertThat(inHand.reduce(Math::max).block(PATIENCE)).isEqualTo(16);
        });
    }

    @Test
    void aSetThatGrowsLargeStartsToReadAheadInMidStream() {
        AtomicInteger taken = new AtomicInteger();
        List<Integer> inHand = Flux.range(0, 150_000)
                .doOnNext(i -> taken.incrementAndGet())
                .transform(HashFilters.filterNotInAndUpdateRowwise(StringHashSet.create(), i -> "k" + i))
                .map(i -> taken.get() - i)
                .collectList()
                .block(PATIENCE);
        assertThat(inHand).hasSize(150_000).startsWith(1, 1, 1);
        assertThat(Collections.max(inHand)).isGreaterThan(1);
    }

    /** Six rows. Before the fourth, the source runs a task that blocks. */
    private static Flux<Row> blockingAfterThree(Runnable block) {
        return Flux.fromIterable(Row.parse("a b c d a e")).doOnNext(row -> {
            if (row.position() == 3) {
                block.run();
            }
        });
    }

    @ParameterizedTest
    @EnumSource
    void rowsComeOutWhileTheirSourceBlocks(SetKind set) {
        CountDownLatch firstThree = new CountDownLatch(3);
        Flux<String> keys = blockingAfterThree(() -> await(firstThree))
                .transform(set.newFilter().filterNotInAndUpdateRowwise())
                .doOnNext(row -> firstThree.countDown())
                .map(Row::key);
        assertThat(keys.collectList().block(PATIENCE)).containsExactly("a", "b", "c", "d", "e");
    }

    @Test
    void rowsComeOutEachTimeTheirSourceBlocks() {
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        Flux.fromIterable(MANY.subList(0, 4))
                .doOnNext(row -> Ledger.spinUntil(() -> ledger.emitted.size() == row.position()))
                .transform(SetKind.WINDOWED.newFilter().filterNotIn())
                .subscribe(ledger);
        eventually(() -> assertThat(ledger.terminals).containsExactly("complete"));
    }

    @ParameterizedTest(name = "interrupted: {0}")
    @ValueSource(booleans = {false, true})
    void subscribeReturnsOnlyAtTheEndThoughAnotherThreadIsStillEmitting(boolean interrupted) {
        Thread subscriber = Thread.currentThread();
        CountDownLatch rescueBegan = new CountDownLatch(1);
        CountDownLatch sourceEnded = new CountDownLatch(1);
        AtomicReference<Thread> rescuer = new AtomicReference<>();
        Ledger ledger = new Ledger(Long.MAX_VALUE);

        blockingAfterThree(() -> await(rescueBegan))
                .doOnComplete(() -> {
                    if (interrupted) {
                        subscriber.interrupt();
                    }
                    sourceEnded.countDown();
                })
                .transform(SetKind.WINDOWED.newFilter().filterNotInAndUpdateRowwise())
                .doOnNext(row -> {
                    if (rescuer.compareAndSet(null, Thread.currentThread())) {
                        rescueBegan.countDown();
                        await(sourceEnded);
                        eventually(() -> assertThat(subscriber.getState()).isEqualTo(Thread.State.TIMED_WAITING));
                    }
                })
                .subscribe(ledger);

        assertThat(Thread.interrupted()).isEqualTo(interrupted);
        assertThat(List.copyOf(ledger.terminals)).containsExactly("complete");
        assertThat(ledger.emitted).hasSize(5);
        assertThat(rescuer.get()).isNotSameAs(subscriber);
        assertThat(Schedulers.isNonBlockingThread(rescuer.get())).isFalse();
    }

    @Test
    void aSubscriberThatNeedsTheSubscribingThreadsMonitorDoesNotDeadlock() {
        Object monitor = new Object();
        assertNoDeadlock(task -> {
            synchronized (monitor) {
                task.run();
            }
        });
    }

    @Test
    void aSubscriberThatNeedsTheSubscribingThreadsLockDoesNotDeadlock() {
        Lock lock = new ReentrantLock();
        assertNoDeadlock(task -> {
            lock.lock();
            try {
                task.run();
            } finally {
                lock.unlock();
            }
        });
    }

    private static void assertNoDeadlock(Executor underLock) {
        CountDownLatch rescueBegan = new CountDownLatch(1);
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        Flux<String> keys = blockingAfterThree(() -> await(rescueBegan))
                .transform(SetKind.WINDOWED.newFilter().readAhead(4).filterNotInAndUpdateRowwise())
                .map(row -> {
                    rescueBegan.countDown();
                    underLock.execute(() -> {});
                    return row.key();
                });

        underLock.execute(() -> keys.subscribe(ledger));

        eventually(() -> assertThat(ledger.terminals).containsExactly("complete"));
        assertThat(ledger.emitted).containsExactly("a", "b", "c", "d", "e");
    }
}
