package io.github.hashfilter.internal.flow;

import reactor.core.CoreSubscriber;
import reactor.core.scheduler.Scheduler;

/**
 * Sends every row through a channel, for a worker to decide and emit. A chunk is whatever has gathered by the time the
 * worker runs.
 */
final class WorkerSubscriber<T, R> extends ChunkSubscriber<T, R> {
    WorkerSubscriber(CoreSubscriber<? super R> actual, Stage<T, R> stage, int readAhead, Scheduler.Worker worker) {
        super(actual, stage, readAhead, readAhead, worker);
    }
}
