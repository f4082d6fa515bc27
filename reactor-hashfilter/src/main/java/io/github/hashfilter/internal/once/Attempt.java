package io.github.hashfilter.internal.once;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.internal.claim.ClaimCalls;
import io.github.hashfilter.internal.claim.KeyClaim;
import io.github.hashfilter.internal.filter.FilterSettings;
import io.github.hashfilter.internal.filter.NullKeyPolicy;
import io.github.hashfilter.internal.filter.StatsCounter;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * The way of a row, or of a batch: waiting for its claim, running its work, ending the claim, done. Every method runs
 * in an event of the subscriber's {@link SerialExecutor}. A claim is ended exactly once, since only leaving
 * {@code RUNNING} ends it, or its coming too late.
 *
 * <p>Each step follows one publisher. One that is {@link Callable}, such as {@code Mono.just}, is called rather than
 * subscribed to, so a row that never waits goes all the way in one event.
 */
public abstract class Attempt<T, K, R> {
    private static final int PREFETCH = 32;
    /** How many results may gather behind a row that waits for its claim. */
    private static final int MAX_BEHIND_WAITER = 1024;

    private static final long PATIENCE_SECONDS = 5;

    private enum Step {
        WAITING,
        RUNNING,
        CONFIRMING,
        RELEASING,
        DONE
    }

    final FilterSettings<? super T, K> settings;
    /** The rows that have not gone to the work, been rejected or been discarded. */
    List<T> unhandled;

    private final OnceSubscriber<?, R> parent;
    /** What {@code onErrorContinue} is shown. */
    private final Object subject;

    private final Queue<R> results = new ArrayDeque<>(1);
    private Step step = Step.WAITING;
    private Subscription current = Operators.emptySubscription();
    private KeyClaim claim = NoKeyClaim.INSTANCE;
    private ContextView transaction = Context.empty();
    /** Whether the results wait for the confirmation, and are discarded without it. */
    private boolean holdsResults;

    private boolean behindWaiter = true;
    /** Set once the work has been slowed down behind a row that waits. */
    private @Nullable Disposable patience;
    /** How many of the queued results have not been replaced by a request to the work. */
    private int unreplaced;

    Attempt(OnceSubscriber<?, R> parent, FilterSettings<? super T, K> settings, Object subject, List<T> rows) {
        this.parent = parent;
        this.settings = settings;
        this.subject = subject;
        this.unhandled = rows;
    }

    /** Empty if there is nothing to do. */
    abstract Mono<KeyClaim> requestClaim();

    /** Takes the claim's rows out of {@link #unhandled}, and hands them to the user's function. */
    abstract Publisher<? extends R> startWork(KeyClaim claim);

    final boolean keepsRowsWithoutKey() {
        if (settings.nullKeys() == NullKeyPolicy.FAIL) {
            throw NullKeyPolicy.error();
        }
        return settings.nullKeys() == NullKeyPolicy.KEEP;
    }

    final void count(boolean passes) {
        StatsCounter counter = settings.counters();
        if (counter != null) {
            counter.count(passes);
        }
    }

    final void start() {
        enter(Step.WAITING);
    }

    private void enter(Step next) {
        step = next;
        Object value;
        try {
            Publisher<?> publisher = publisherOf(next);
            if (!(publisher instanceof Callable<?> callable)) {
                subscribe(next, publisher);
                return;
            }
            value = callable.call();
        } catch (Throwable error) {
            onEnd(next, error);
            return;
        }
        if (value != null) {
            onValue(next, value);
        }
        onEnd(next, null);
    }

    private Publisher<?> publisherOf(Step next) {
        if (next == Step.WAITING) {
            return requestClaim();
        }
        if (next != Step.RUNNING) {
            return next == Step.CONFIRMING ? claim.confirm() : claim.release();
        }
        transaction = claim.transaction();
        Publisher<?> work = requireNonNull(startWork(claim), "The handler returned null");
        holdsResults = work instanceof Mono || !transaction.isEmpty();
        return work;
    }

    /** Downstream's {@code onErrorContinue} must not reach inside, where it would pass failed work off as complete. */
    private void subscribe(Step of, Publisher<?> publisher) {
        Context context = parent.currentContext();
        ForwardingSubscriber<Object> subscriber = new ForwardingSubscriber<>(
                parent.events,
                of == Step.RUNNING ? context.putAll(transaction) : context,
                value -> onValue(of, value),
                error -> onEnd(of, error));
        current = subscriber;
        subscriber.request(of == Step.RUNNING && !holdsResults ? PREFETCH : Long.MAX_VALUE);
        Flux<?> shielded = Flux.from(publisher).onErrorStop();
        if (of == Step.RUNNING) {
            shielded.subscribe(subscriber);
        } else {
            ClaimCalls.make(() -> shielded.subscribe(subscriber));
        }
    }

    @SuppressWarnings("unchecked") // Only the work has values of another type than a claim.
    private void onValue(Step of, Object value) {
        if (of == Step.WAITING) {
            onClaim((KeyClaim) value);
        } else if (of == Step.RUNNING) {
            onResult((R) value);
        }
    }

    private void onClaim(KeyClaim granted) {
        claim = granted;
        enter(step == Step.WAITING && !parent.isCancelled() ? Step.RUNNING : Step.RELEASING);
    }

    private void onResult(R result) {
        if (step != Step.RUNNING) {
            parent.discard(result);
            return;
        }
        results.add(result);
        if (holdsResults) {
            // A Mono's value is its success, and a cancel that follows must not undo it. A transaction is undone whole.
            if (transaction.isEmpty()) {
                enter(Step.CONFIRMING);
            }
            return;
        }
        // The holder of an earlier row's key may itself wait for this key, so this work should get to its end.
        behindWaiter = behindWaiter && parent.anyWaitsBefore(this);
        if (behindWaiter && unreplaced == 0 && results.size() <= MAX_BEHIND_WAITER) {
            current.request(1);
        } else {
            unreplaced++;
            if (behindWaiter && patience == null) {
                patience = parent.letPassAfter(this, PATIENCE_SECONDS);
            }
        }
        parent.advance();
    }

    private void onEnd(Step of, @Nullable Throwable error) {
        if (step != of) {
            return;
        }
        if (error != null) {
            parent.fail(subject, error);
            discardUnhandled();
            if (holdsResults) {
                discardResults();
            }
        }
        if (of == Step.RUNNING) {
            enter(error == null ? Step.CONFIRMING : Step.RELEASING);
        } else {
            step = Step.DONE;
            parent.advance();
        }
    }

    /** Once every earlier attempt has left, so that repeats are acknowledged in order. */
    final void leave() {
        stopWaitingToPass();
        List<T> repeats = unhandled;
        Consumer<? super T> onRejected = settings.onRejected();
        for (int i = 0; i < repeats.size(); i++) {
            T row = repeats.get(i);
            count(false);
            try {
                if (onRejected == null) {
                    parent.discard(row);
                } else {
                    onRejected.accept(row);
                }
            } catch (Throwable callbackError) {
                parent.fail(row, callbackError);
                repeats.subList(i + 1, repeats.size()).forEach(parent::discard);
                return;
            }
        }
    }

    /** The end of a claim is never cancelled: one that was left half ended would hold its keys. */
    final void cancel() {
        stopWaitingToPass();
        discardUnhandled();
        discardResults();
        if (step == Step.WAITING) {
            step = Step.DONE;
            current.cancel();
        } else if (step == Step.RUNNING) {
            current.cancel();
            enter(Step.RELEASING);
        }
    }

    private void stopWaitingToPass() {
        if (patience != null) {
            patience.dispose();
        }
    }

    private void discardUnhandled() {
        unhandled.forEach(parent::discard);
        unhandled = List.of();
    }

    private void discardResults() {
        results.forEach(parent::discard);
        results.clear();
    }

    final boolean hasResult() {
        return !results.isEmpty() && (!holdsResults || step == Step.DONE);
    }

    final R takeResult() {
        if (step == Step.RUNNING && results.size() == unreplaced) {
            unreplaced--;
            current.request(1);
        }
        return results.remove();
    }

    final boolean isWaiting() {
        return step == Step.WAITING;
    }

    final boolean isDone() {
        return step == Step.DONE;
    }
}
