package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.internal.filter.RowFilter;
import io.github.hashfilter.internal.readahead.Chunking;
import io.github.hashfilter.internal.set.RemoteSetAccessor;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.core.scheduler.Scheduler;

/**
 * Asks a remote filter about one chunk at a time, while the next forms in the queue.
 *
 * <p>The drain loop moves it from idle to asking, and back when the answer is in and the chunk is out. A cancel or a
 * failure ends it for good: the rows in hand are discarded and their keys taken back, and only then is an error
 * signalled.
 */
public final class RemoteSubscriber<T, R> extends ChunkSubscriber<T, R> {
    private static final Duration TAKE_BACK_TIMEOUT = Duration.ofSeconds(5);

    private final RemoteSetAccessor<?> set;
    private volatile boolean answered;
    private volatile @Nullable Throwable askFailure;

    // The drain loop's own.
    private Disposable question = Disposables.disposed();
    private boolean asking;

    public RemoteSubscriber(
            CoreSubscriber<? super R> actual,
            RowFilter<T, R> filter,
            RemoteSetAccessor<?> set,
            Chunking chunking,
            Scheduler.@Nullable Worker worker) {
        super(actual, filter, chunking, chunking.readAhead() == 1 ? 1 : 2 * chunking.readAhead(), worker);
        this.set = set;
    }

    @Override
    void drainOnce() {
        boolean last = done;
        if (asking && answered && !stopped) {
            onAnswered();
        }
        if (stopped) {
            abandon(null);
        } else if (!asking && isChunkDue(last)) {
            ask();
        } else if (!asking && last) {
            terminate();
        }
    }

    private void ask() {
        prepareChunk();
        asking = true;
        answered = false;
        question = isolate(set.ask()).subscribe(null, this::onAnswer, () -> onAnswer(null), currentContext());
    }

    /**
     * Downstream's hooks are meant for rows. Its {@code onErrorContinue} would swallow a failed call, and its discard
     * hook would be given keys and answers.
     */
    private static Mono<Void> isolate(Mono<Void> call) {
        return call.onErrorStop().contextWrite(context -> Operators.enableOnDiscard(context, ignored -> {}));
    }

    private void onAnswer(@Nullable Throwable failure) {
        askFailure = failure;
        answered = true;
        drain();
        if (worker == null) {
            requestUnlessDraining();
        }
    }

    private void onAnswered() {
        Throwable failure = askFailure != null ? askFailure : emitChunk();
        if (failure != null) {
            stop();
        }
        if (stopped) {
            abandon(failure);
        }
        asking = false;
    }

    @Override
    void abort(Throwable failure) {
        if (asking) {
            abandon(failure);
        } else {
            super.abort(failure);
        }
    }

    private void abandon(@Nullable Throwable failure) {
        discardHeld();
        if (!asking) {
            return;
        }
        asking = false;
        if (failure != null) {
            drainLoop.expectLateSignal();
        }
        // The question stays open meanwhile: the other party may need its answer to know what to take back.
        isolate(Mono.defer(set::takeBack))
                .timeout(TAKE_BACK_TIMEOUT)
                .subscribe(
                        null,
                        error -> afterTakeBack(failure, error),
                        () -> afterTakeBack(failure, null),
                        currentContext());
    }

    private void afterTakeBack(@Nullable Throwable failure, @Nullable Throwable takeBackFailure) {
        question.dispose();
        if (failure != null) {
            if (takeBackFailure != null && takeBackFailure != failure) {
                failure.addSuppressed(takeBackFailure);
            }
            drainLoop.signalLate(() -> actual.onError(failure));
        } else if (takeBackFailure != null) {
            Operators.onErrorDropped(takeBackFailure, currentContext());
        }
    }
}
