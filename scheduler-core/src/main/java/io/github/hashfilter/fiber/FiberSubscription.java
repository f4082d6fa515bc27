package io.github.hashfilter.fiber;

import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;

/**
 * A subscription that is served by a fiber of its own. The task is written before {@code unsubscribed} is read, and a
 * cancel does the reverse, so one of them cancels the task.
 */
abstract class FiberSubscription<T> implements Subscription {
    final CoreSubscriber<? super T> actual;
    volatile boolean unsubscribed;
    volatile @Nullable Task task;

    FiberSubscription(CoreSubscriber<? super T> actual) {
        this.actual = actual;
    }

    /** Runs on the fiber. */
    abstract void run() throws Exception;

    /** Called once, when the fiber has ended or was refused. */
    abstract void end(@Nullable Throwable error);

    final void start(Engine engine) {
        actual.onSubscribe(this);
        Task own = new SignallingTask(engine, this::run, this::end);
        try {
            engine.submit(own, () -> {
                task = own;
                cancelTaskIfUnsubscribed();
            });
        } catch (RejectedExecutionException rejected) {
            end(rejected);
        }
    }

    /** Returns whether the subscriber has cancelled. */
    final boolean cancelTaskIfUnsubscribed() {
        if (!unsubscribed) {
            return false;
        }
        Task own = task;
        if (own != null) {
            own.cancel();
        }
        return true;
    }

    final void signalEnd(@Nullable Throwable error) {
        if (unsubscribed) {
            return;
        }
        if (error == null) {
            actual.onComplete();
        } else {
            actual.onError(error);
        }
    }
}
