package io.github.hashfilter.internal.once;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.internal.claim.KeyClaim;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;

/**
 * One row's way: waiting for its claim, running its handler, settling its claim, done. Every method runs in an event of
 * the subscriber's {@link SerialExecutor}. A claim is settled exactly once, since only leaving {@code RUNNING} settles
 * it.
 */
final class RowAttempt<T, R> {
    private static final int PREFETCH = 32;

    private enum Step {
        WAITING,
        RUNNING,
        SETTLING,
        DONE
    }

    private final OnceSubscriber<T, R> parent;
    private final T row;
    private final Queue<R> results = new ArrayDeque<>(1);
    private Step step = Step.WAITING;
    private Subscription current = Operators.emptySubscription();
    private @Nullable KeyClaim claim;
    private boolean single;
    private boolean rejected;
    private boolean behindWaiter = true;
    /** How many of the queued results have not been replaced by a request to the handler. */
    private int unreplaced;

    RowAttempt(OnceSubscriber<T, R> parent, T row) {
        this.parent = parent;
        this.row = row;
    }

    void start() {
        try {
            Mono<KeyClaim> entry = parent.claimer.claim(row);
            ClaimCalls.make(() -> listen(entry, this::onClaim, this::onClaimEnd, 1));
        } catch (Throwable error) {
            onClaimEnd(error);
        }
    }

    private void onClaimEnd(@Nullable Throwable error) {
        if (step != Step.WAITING) {
            return;
        }
        step = Step.DONE;
        if (error != null) {
            parent.fail(row, error);
            parent.discard(row);
        } else {
            rejected = true;
        }
        parent.advance();
    }

    /** Once every earlier row has left, so that repeats are acknowledged in order. */
    void leave() {
        if (rejected) {
            try {
                parent.claimer.reject(row);
            } catch (Throwable callbackError) {
                parent.fail(row, callbackError);
            }
        }
    }

    private void onClaim(KeyClaim granted) {
        claim = granted;
        if (step != Step.WAITING || parent.isCancelled()) {
            cancel();
            settle(granted::release, null);
            return;
        }
        step = Step.RUNNING;
        parent.claimer.count(true);
        try {
            Publisher<? extends R> work = requireNonNull(parent.handler.apply(row), "The handler returned null");
            single = work instanceof Mono;
            listen(work, this::onResult, this::onHandlerEnd, PREFETCH);
        } catch (Throwable error) {
            onHandlerEnd(error);
        }
    }

    private void onResult(R result) {
        if (step != Step.RUNNING) {
            parent.discard(result);
        } else if (single) {
            settle(requireNonNull(claim)::confirm, result);
        } else {
            results.add(result);
            // Holding results back behind a row that waits for a key could close a circle with another subscription.
            behindWaiter = behindWaiter && parent.anyWaitsBefore(this);
            if (behindWaiter) {
                current.request(1);
            } else {
                unreplaced++;
            }
            parent.advance();
        }
    }

    private void onHandlerEnd(@Nullable Throwable error) {
        if (step != Step.RUNNING) {
            return;
        }
        if (error == null) {
            settle(requireNonNull(claim)::confirm, null);
        } else {
            parent.fail(row, error);
            settle(requireNonNull(claim)::release, null);
        }
    }

    /** Is never cancelled: a claim that was left half settled would hold its key. */
    private void settle(Supplier<Mono<Void>> how, @Nullable R result) {
        step = Step.SETTLING;
        ClaimCalls.make(() -> listen(Mono.defer(how), nothing -> {}, error -> onSettled(result, error), 1));
    }

    private void onSettled(@Nullable R result, @Nullable Throwable error) {
        step = Step.DONE;
        if (error != null) {
            parent.fail(row, error);
        }
        if (result != null && (error != null || parent.isCancelled())) {
            parent.discard(result);
        } else if (result != null) {
            results.add(result);
        }
        parent.advance();
    }

    /** Downstream's {@code onErrorContinue} must not reach inside, where it would pass failed work off as complete. */
    private <V> void listen(
            Publisher<? extends V> publisher, Consumer<V> onValue, Consumer<@Nullable Throwable> onEnd, int demand) {
        ForwardingSubscriber<V> subscriber =
                new ForwardingSubscriber<>(parent.events, parent.currentContext(), onValue, onEnd);
        current = subscriber;
        subscriber.request(demand);
        Flux.from(publisher).onErrorStop().subscribe(subscriber);
    }

    void cancel() {
        if (step == Step.WAITING) {
            step = Step.DONE;
            current.cancel();
            parent.discard(row);
        } else if (step == Step.RUNNING) {
            current.cancel();
            settle(requireNonNull(claim)::release, null);
        } else if (rejected) {
            rejected = false;
            parent.discard(row);
        }
        results.forEach(parent::discard);
        results.clear();
    }

    boolean hasResult() {
        return !results.isEmpty();
    }

    R takeResult() {
        if (step == Step.RUNNING && results.size() == unreplaced) {
            unreplaced--;
            current.request(1);
        }
        return results.remove();
    }

    boolean isWaiting() {
        return step == Step.WAITING;
    }

    boolean isDone() {
        return step == Step.DONE;
    }
}
