package io.github.hashfilter;

import io.github.hashfilter.internal.once.Gate;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Lets a row through to its handler by claiming its key, as a filter's settings say. */
final class ClaimGate<T, K, U extends T> implements Gate<U> {
    private static final Pass NO_KEY = new Pass(Mono::empty, Mono::empty);

    private final Settings<T, K> settings;
    private final Context context;

    ClaimGate(Settings<T, K> settings, Context context) {
        this.settings = settings;
        this.context = context;
    }

    @Override
    public Mono<Pass> enter(U row) {
        K key = settings.keyFunction().apply(row);
        if (key == null) {
            return switch (settings.nullKeys()) {
                case KEEP -> Mono.just(NO_KEY);
                case DROP -> Mono.empty();
                case FAIL -> throw Settings.nullKeyError();
            };
        }
        return settings.set()
                .claim(key)
                .map(claim -> new Pass(claim::confirm, claim::release))
                .contextWrite(inner -> Operators.enableOnDiscard(inner, ClaimGate::releaseIfClaim));
    }

    /** Stands in for downstream's discard hook, which is for rows and results. */
    private static void releaseIfClaim(Object discarded) {
        if (discarded instanceof SharedSet.Claim claim) {
            claim.release().subscribe();
        }
    }

    private void count(boolean passes) {
        Counters counters = settings.counters();
        if (counters != null) {
            counters.count(passes);
        }
    }

    @Override
    public void passed() {
        count(true);
    }

    @Override
    public void reject(U row) {
        count(false);
        if (settings.onRejected() == null) {
            Operators.onDiscard(row, context);
        } else {
            settings.onRejected().accept(row);
        }
    }
}
