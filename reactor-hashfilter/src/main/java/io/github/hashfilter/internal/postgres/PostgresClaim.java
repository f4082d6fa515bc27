package io.github.hashfilter.internal.postgres;

import io.github.hashfilter.SharedSet;
import java.util.concurrent.atomic.AtomicBoolean;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/** A claim that is a transaction, or a savepoint of the claim in whose handler it was made. */
final class PostgresClaim implements SharedSet.BatchClaim {
    private final KeyStore.Held held;
    private final ContextView entries;
    private final Activity activity;
    private final AtomicBoolean counted = new AtomicBoolean(true);

    PostgresClaim(KeyStore.Held held, ContextView entries, Activity activity) {
        this.held = held;
        this.entries = entries;
        this.activity = activity;
        activity.claims.incrementAndGet();
    }

    @Override
    public boolean holds(int position) {
        return held.positions().get(position);
    }

    @Override
    public ContextView transaction() {
        return entries;
    }

    @Override
    public Mono<Void> confirm() {
        return end(held.commit());
    }

    @Override
    public Mono<Void> release() {
        return end(held.scope().rollBack());
    }

    private Mono<Void> end(Mono<Void> how) {
        return Detached.of(wanted -> how.doOnTerminate(() -> {
            if (counted.getAndSet(false)) {
                activity.claims.decrementAndGet();
            }
        }));
    }
}
