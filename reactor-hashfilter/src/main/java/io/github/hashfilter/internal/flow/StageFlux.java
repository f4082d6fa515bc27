package io.github.hashfilter.internal.flow;

import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxOperator;
import reactor.core.publisher.Operators;
import reactor.core.scheduler.Scheduler;

/** Runs each subscription's rows through a {@link Stage} of its own. */
public final class StageFlux<T, R> extends FluxOperator<T, R> {
    private final Function<CoreSubscriber<? super R>, CoreSubscriber<T>> subscribers;

    private final boolean crossesThreads;

    private StageFlux(
            Flux<T> source,
            boolean crossesThreads,
            Function<CoreSubscriber<? super R>, CoreSubscriber<T>> subscribers) {
        super(source);
        this.crossesThreads = crossesThreads;
        this.subscribers = subscribers;
    }

    public static <T, R> Flux<R> of(
            Flux<T> source,
            boolean crossesThreads,
            Function<CoreSubscriber<? super R>, CoreSubscriber<T>> subscribers) {
        return onAssembly(new StageFlux<>(source, crossesThreads, subscribers));
    }

    /** A subscriber for a stage that decides at once: on a worker of the scheduler, if there is one. */
    public static <T, R> CoreSubscriber<T> local(
            CoreSubscriber<? super R> actual, Stage<T, R> stage, Chunking chunking, @Nullable Scheduler scheduler) {
        if (scheduler != null) {
            return new QueueSubscriber<>(actual, stage, chunking, scheduler.createWorker());
        }
        if (chunking.readAhead() == 1) {
            return new RowSubscriber<>(actual, stage);
        }
        return chunking.lingers()
                ? new QueueSubscriber<>(actual, stage, chunking, null)
                : new LocalSubscriber<>(actual, stage, chunking);
    }

    /** A subscriber for a stage that needs a round trip for each chunk. */
    public static <T, R> CoreSubscriber<T> remote(
            CoreSubscriber<? super R> actual,
            Stage<T, R> stage,
            RoundTrip roundTrip,
            Chunking chunking,
            @Nullable Scheduler scheduler) {
        return new RemoteSubscriber<>(
                actual, stage, roundTrip, chunking, scheduler == null ? null : scheduler.createWorker());
    }

    @Override
    public void subscribe(CoreSubscriber<? super R> actual) {
        CoreSubscriber<T> subscriber;
        try {
            subscriber = subscribers.apply(actual);
        } catch (RejectedExecutionException noWorker) {
            Operators.error(actual, Operators.onRejectedExecution(noWorker, actual.currentContext()));
            return;
        }
        source.subscribe(subscriber);
    }

    @Override
    @SuppressWarnings("rawtypes") // Scannable declares it so.
    public @Nullable Object scanUnsafe(Attr key) {
        if (key == Attr.RUN_STYLE) return crossesThreads ? Attr.RunStyle.ASYNC : Attr.RunStyle.SYNC;
        return super.scanUnsafe(key);
    }

    @Override
    public String stepName() {
        return "hashFilter";
    }
}
