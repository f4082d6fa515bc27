package io.github.hashfilter.internal.claim;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/**
 * A claim on a batch, made of a claim for each key. It serves sets that can claim only one key at a time.
 *
 * <p>Keys are claimed in the order of their hashes, which prevents most deadlocks. Hashes may tie, or differ between
 * processes, so an attempt that waits too long while it holds a key releases them all. The next is more patient.
 *
 * <p>A claim that is a transaction is refused, since the work could join only one of them.
 *
 * <p>The monitor guards the claims and the state. A claim that comes after its attempt was abandoned is released.
 */
public final class SequentialClaim implements KeyClaim {
    private static final long FIRST_PATIENCE_MILLIS = 100;
    private static final int MAX_DOUBLINGS = 8;
    private static final int ENDINGS_AT_ONCE = 16;

    /** Not a TimeoutException, which the set itself may signal. */
    private static final class OutOfPatience extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private enum State {
        ACQUIRING,
        EMITTED,
        ABANDONED
    }

    private final Map<Integer, KeyClaim> claims = new HashMap<>();
    private State state = State.ACQUIRING;

    private SequentialClaim() {}

    /** Empty if every key is in the set. */
    public static <K> Mono<KeyClaim> acquire(List<? extends K> keys, Function<K, Mono<KeyClaim>> claimOne) {
        return Mono.defer(() -> {
            List<Integer> order = firstPositionsByHash(keys);
            AtomicInteger attempts = new AtomicInteger();
            return Mono.defer(() -> new SequentialClaim()
                            .attempt(order, position -> claimOne.apply(keys.get(position)), attempts.getAndIncrement()))
                    .retryWhen(Retry.indefinitely().filter(OutOfPatience.class::isInstance));
        });
    }

    private static List<Integer> firstPositionsByHash(List<?> keys) {
        Map<Object, Integer> first = new HashMap<>();
        int position = 0;
        for (Object key : keys) {
            first.putIfAbsent(key instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : key, position++);
        }
        return first.entrySet().stream()
                .sorted(Comparator.comparingInt(entry -> entry.getKey().hashCode()))
                .map(Map.Entry::getValue)
                .toList();
    }

    private Mono<KeyClaim> attempt(List<Integer> order, IntFunction<Mono<KeyClaim>> claimAt, int earlierAttempts) {
        long millis = FIRST_PATIENCE_MILLIS << Math.min(earlierAttempts, MAX_DOUBLINGS);
        Duration patience = Duration.ofMillis(ThreadLocalRandom.current().nextLong(millis, 2 * millis));
        return Flux.fromIterable(order)
                .concatMap(position -> {
                    Mono<Boolean> taken = claimAt.apply(position).flatMap(claim -> take(position, claim));
                    return isEmpty() ? taken : taken.timeout(patience, Mono.error(OutOfPatience::new));
                })
                .count()
                .onErrorResume(error -> abandon().then(Mono.error(error)))
                .doOnCancel(this::abandon)
                // Last, since an operator that holds a value may drop it at a cancel.
                .mapNotNull(count -> emit());
    }

    /** It keeps even a claim that it refuses, so that the error releases it with the others. */
    private Mono<Boolean> take(int position, KeyClaim claim) {
        boolean kept = keep(position, claim);
        if (kept && !claim.transaction().isEmpty()) {
            return Mono.error(
                    new UnsupportedOperationException(
                            "runBatchOnce needs a set whose claims are transactions to implement"
                                    + " claimAll, so that a batch has one transaction. A wrapper must forward claimAll as well as claim."));
        }
        return Mono.just(kept);
    }

    private boolean keep(int position, KeyClaim claim) {
        synchronized (this) {
            if (state == State.ACQUIRING) {
                claims.put(position, claim);
                return true;
            }
        }
        Mono.defer(claim::release).onErrorComplete().subscribe();
        return false;
    }

    private synchronized boolean isEmpty() {
        return claims.isEmpty();
    }

    private synchronized @Nullable KeyClaim emit() {
        if (state != State.ACQUIRING || claims.isEmpty()) {
            return null;
        }
        state = State.EMITTED;
        return this;
    }

    /** Starts the release, which no cancel can then cut short, and returns its end. */
    private Mono<Void> abandon() {
        synchronized (this) {
            if (state != State.ACQUIRING) {
                return Mono.empty();
            }
            state = State.ABANDONED;
        }
        return Mono.fromFuture(release().onErrorComplete().toFuture(), /* suppressCancel= */ true);
    }

    @Override
    public synchronized boolean holds(int position) {
        return claims.containsKey(position);
    }

    @Override
    public Mono<Void> confirm() {
        return endAll(KeyClaim::confirm);
    }

    @Override
    public Mono<Void> release() {
        return endAll(KeyClaim::release);
    }

    private synchronized Mono<Void> endAll(Function<KeyClaim, Mono<Void>> ending) {
        return Flux.fromIterable(List.copyOf(claims.values()))
                .flatMap(
                        claim -> Mono.defer(() -> ending.apply(claim))
                                .then(Mono.<Throwable>empty())
                                .onErrorResume(Mono::just),
                        ENDINGS_AT_ONCE)
                .reduce((first, later) -> first)
                .flatMap(Mono::error);
    }
}
