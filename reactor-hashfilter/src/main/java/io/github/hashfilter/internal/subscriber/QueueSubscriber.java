package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.internal.filter.RowFilter;
import io.github.hashfilter.internal.readahead.Chunking;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.scheduler.Scheduler;

/**
 * Sends every row through the queue, for a filter that decides at once. A chunk is what has lingered, or else whatever
 * has gathered by the time the worker runs.
 */
public final class QueueSubscriber<T, R> extends ChunkSubscriber<T, R> {
    public QueueSubscriber(
            CoreSubscriber<? super R> actual,
            RowFilter<T, R> filter,
            Chunking chunking,
            Scheduler.@Nullable Worker worker) {
        super(actual, filter, chunking, chunking.readAhead(), worker);
    }
}
