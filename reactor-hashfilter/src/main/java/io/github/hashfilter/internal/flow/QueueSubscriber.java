package io.github.hashfilter.internal.flow;

import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.scheduler.Scheduler;

/**
 * Sends every row through the queue, for a stage that decides at once. A chunk is what has lingered, or else whatever
 * has gathered by the time the worker runs.
 */
final class QueueSubscriber<T, R> extends ChunkSubscriber<T, R> {
    QueueSubscriber(
            CoreSubscriber<? super R> actual, Stage<T, R> stage, Chunking chunking, Scheduler.@Nullable Worker worker) {
        super(actual, stage, chunking, chunking.readAhead(), worker);
    }
}
