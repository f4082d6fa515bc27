package io.github.hashfilter.internal.subscriber;

import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import reactor.core.scheduler.Scheduler;

/**
 * A drain loop that runs on a worker, and disposes it when the stream has stopped.
 *
 * <p>The first caller offers the loop rather than runs it. The worker takes the offer, unless the stream stops first:
 * then whoever sees that does, since a disposed scheduler drops its queued tasks. The offer is written before
 * {@code stopped} is read, and a cancel does the reverse, so one of them sees the other.
 */
final class WorkerDrainLoop extends DrainLoop {
    private final Scheduler.Worker worker;
    private final Runnable task = this::runOnWorker;
    private final AtomicBoolean offered = new AtomicBoolean();
    /** The loop's own. */
    private boolean signalFollows;

    WorkerDrainLoop(ChunkSubscriber<?, ?> owner, Scheduler.Worker worker) {
        super(owner);
        this.worker = worker;
    }

    @Override
    void call() {
        boolean first = countCall();
        if (first) {
            offered.set(true);
        }
        if (owner.stopped) {
            if (takeOffer()) {
                run();
            }
        } else if (first) {
            schedule();
        }
    }

    private void schedule() {
        try {
            worker.schedule(task);
        } catch (RejectedExecutionException rejected) {
            if (takeOffer()) {
                owner.onWorkerRejected(rejected);
                run();
            }
        }
    }

    private void runOnWorker() {
        if (takeOffer()) {
            run();
            owner.requestMore();
        }
    }

    private boolean takeOffer() {
        return offered.compareAndSet(true, false);
    }

    /** Only from within the loop: a cancel that disposed the worker at once could interrupt downstream. */
    @Override
    void afterPass() {
        if (owner.stopped && !signalFollows) {
            worker.dispose();
        }
    }

    @Override
    void expectLateSignal() {
        signalFollows = true;
    }

    @Override
    void signalLate(Runnable signal) {
        Runnable last = () -> {
            signal.run();
            worker.dispose();
        };
        try {
            worker.schedule(last);
        } catch (RejectedExecutionException rejected) {
            last.run();
        }
    }
}
