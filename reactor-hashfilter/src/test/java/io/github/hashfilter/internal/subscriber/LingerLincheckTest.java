package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.internal.filter.RowFilter;
import io.github.hashfilter.internal.readahead.Chunking;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * A non-blocking source, the timer and a cancel, against one subscriber. No operation has a result. What is checked is
 * that each row went to one place, in order, and that the stream is left neither without a timer nor without demand.
 */
public class LingerLincheckTest {
    private static final int READ_AHEAD = 2;
    private static final ManualTimer TIMER = new ManualTimer();

    private final AtomicLong requested = new AtomicLong();
    private final AtomicInteger emitters = new AtomicInteger();
    private final List<Integer> placed = new ArrayList<>();
    private final QueueSubscriber<Integer, Integer> subscriber;
    private volatile boolean overlapped;
    private int sent;

    public LingerLincheckTest() {
        TIMER.reset();
        subscriber = new QueueSubscriber<>(new Downstream(), new PassAll(), new Chunking(READ_AHEAD, 1, true), null);
        subscriber.onSubscribe(new Upstream());
    }

    @BeforeAll
    static void installTimer() {
        Schedulers.registerNonBlockingThreadPredicate(thread -> true);
        Schedulers.setFactory(new Schedulers.Factory() {
            @Override
            public Scheduler newParallel(int parallelism, ThreadFactory threads) {
                return TIMER;
            }
        });
    }

    @AfterAll
    static void restoreSchedulers() {
        Schedulers.resetFactory();
        Schedulers.resetNonBlockingThreadPredicate();
    }

    @Operation(nonParallelGroup = "source")
    public void send() {
        if (sent < requested.get()) {
            subscriber.onNext(sent++);
        }
    }

    @Operation
    public void timePasses() {
        TIMER.tick();
    }

    @Operation(runOnce = true)
    public void cancel() {
        subscriber.cancel();
    }

    @Validate
    public void everyRowIsPlacedOnceItsTimeHasPassed() {
        if (!subscriber.cancelled) {
            TIMER.tick();
            check(requested.get() == sent + READ_AHEAD, "The source is short of demand");
        }
        check(!overlapped, "Two threads emitted at once");
        check(placed.size() == sent, "A row was lost or placed twice");
        for (int i = 0; i < sent; i++) {
            check(placed.get(i) == i, "Rows are out of order");
        }
    }

    private static void check(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalStateException(otherwise);
        }
    }

    @Test
    void holdsInEveryInterleavingTried() {
        new ModelCheckingOptions()
                .iterations(8)
                .invocationsPerIteration(100)
                .actorsBefore(1)
                .actorsPerThread(2)
                .actorsAfter(0)
                .check(getClass());
    }

    @Test
    void holdsUnderStress() {
        new StressOptions()
                .iterations(10)
                .invocationsPerIteration(60)
                .actorsBefore(1)
                .actorsPerThread(3)
                .actorsAfter(0)
                .check(getClass());
    }

    private void place(Integer row) {
        if (emitters.incrementAndGet() > 1) {
            overlapped = true;
        }
        placed.add(row);
        emitters.decrementAndGet();
    }

    private final class Upstream implements Subscription {
        @Override
        public void request(long n) {
            requested.addAndGet(n);
        }

        @Override
        public void cancel() {}
    }

    private final class Downstream implements CoreSubscriber<Integer> {
        @Override
        public void onSubscribe(Subscription subscription) {
            subscription.request(Long.MAX_VALUE);
        }

        @Override
        public void onNext(Integer row) {
            place(row);
        }

        @Override
        public void onError(Throwable error) {
            throw new AssertionError(error);
        }

        @Override
        public void onComplete() {}
    }

    private final class PassAll implements RowFilter<Integer, Integer> {
        @Override
        public void prepare(List<? extends Integer> rows) {}

        @Override
        public Integer decide(Integer row, int position) {
            return row;
        }

        @Override
        public Integer decideAlone(Integer row) {
            return row;
        }

        @Override
        public void endChunk() {}

        @Override
        public Throwable failure() {
            return null;
        }

        @Override
        public void discard(Integer row) {
            place(row);
        }
    }

    /** Holds one task, which the next tick runs. */
    private static final class ManualTimer implements Scheduler {
        private final AtomicReference<Runnable> pending = new AtomicReference<>();
        private final AtomicLong now = new AtomicLong();

        void reset() {
            pending.set(null);
            now.set(0);
        }

        void tick() {
            now.incrementAndGet();
            Runnable task = pending.getAndSet(null);
            if (task != null) {
                task.run();
            }
        }

        @Override
        public long now(TimeUnit unit) {
            return now.get();
        }

        @Override
        public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
            check(pending.compareAndSet(null, task), "Two timers at once");
            return () -> pending.compareAndSet(task, null);
        }

        @Override
        public Disposable schedule(Runnable task) {
            return schedule(task, 0, TimeUnit.NANOSECONDS);
        }

        @Override
        public Worker createWorker() {
            throw new UnsupportedOperationException("A timer needs no worker");
        }
    }
}
