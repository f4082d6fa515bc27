package io.github.hashfilter.fiber.internal.publisher;

import io.github.hashfilter.fiber.internal.task.BodyTask;
import io.github.hashfilter.fiber.internal.task.Task;
import io.github.hashfilter.fiber.internal.task.TaskExecutor;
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

    final void start(TaskExecutor executor) {
        actual.onSubscribe(this);
        Task own = new SubscriberTask(executor);
        try {
            executor.submit(own, () -> {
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

    /** Its last signal comes after it has ended, where no cancel can interrupt the subscriber. */
    private final class SubscriberTask extends BodyTask {
        SubscriberTask(TaskExecutor executor) {
            super(executor, null, (BodyTask.Body) FiberSubscription.this::run);
        }

        @Override
        protected boolean reportsFailure() {
            return false;
        }

        @Override
        protected void afterEnd(Outcome state, @Nullable Throwable error) {
            super.afterEnd(state, error);
            FiberSubscription.this.end(state == Outcome.CANCELLED ? cancellation() : error);
        }
    }
}
