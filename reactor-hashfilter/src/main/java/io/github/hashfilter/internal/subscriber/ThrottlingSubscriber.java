package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.internal.store.Journal;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Operators;
import reactor.core.scheduler.Schedulers;

/**
 * Passes demand upstream a portion at a time, and only while a {@link Journal} has room. So a slow disk slows the
 * source down, where the thread cannot wait for it.
 *
 * <p>A request adds to {@code wanted} and then reads {@code outstanding}, and a row does the reverse, so one of them
 * passes the demand on. With no room, the journal's call does. A pause holds for every thread: the source's may be one
 * that could wait, while the inserts happen on one that cannot.
 */
public final class ThrottlingSubscriber<T> extends OperatorSubscriber<T, T> {
    private final Journal journal;
    /** How many rows one item of the source is taken to hold. */
    private final int rowsPerItem;
    /** Items that were requested and have not come. */
    private final AtomicLong outstanding = new AtomicLong();

    // Written under the monitor.
    private volatile long wanted;
    private volatile long refillAt;
    private boolean paused;

    private volatile boolean done;

    public ThrottlingSubscriber(CoreSubscriber<? super T> actual, Journal journal, int rowsPerItem) {
        super(actual);
        this.journal = journal;
        this.rowsPerItem = rowsPerItem;
    }

    @Override
    public void request(long n) {
        if (wanted != Long.MAX_VALUE && Operators.validate(n)) {
            synchronized (this) {
                wanted = Operators.addCap(wanted, n);
            }
            refill();
        }
    }

    @Override
    public void onNext(T item) {
        downstream.onNext(item);
        if (outstanding.decrementAndGet() <= refillAt && wanted != 0) {
            refill();
        }
    }

    private void refill() {
        long items = takePortion();
        if (items > 0) {
            upstream.request(items);
        }
    }

    private synchronized long takePortion() {
        int keys = 0;
        while (keys == 0 && !paused) {
            keys = journal.keysToRequest();
            paused = keys == 0 && journal.callWhenRoom(this::onRoom);
        }
        long portion = keys == 0 ? 0 : Math.max(1, keys / rowsPerItem);
        refillAt = portion / 2;
        long items = Math.min(wanted, portion - outstanding.get());
        if (items > 0) {
            outstanding.addAndGet(items);
            wanted -= wanted == Long.MAX_VALUE ? 0 : items;
        }
        return items;
    }

    /** On the file's thread, which must not run the stream. */
    private void onRoom() {
        try {
            Schedulers.parallel().schedule(this::resume);
        } catch (RejectedExecutionException noThread) {
            ForkJoinPool.commonPool().execute(this::resume);
        }
    }

    private void resume() {
        synchronized (this) {
            paused = false;
        }
        refill();
    }

    @Override
    public void onError(Throwable error) {
        done = true;
        downstream.onError(error);
    }

    @Override
    public void onComplete() {
        done = true;
        downstream.onComplete();
    }

    @Override
    public void cancel() {
        cancelled = true;
        upstream.cancel();
    }

    @Override
    protected boolean isTerminated() {
        return done;
    }
}
