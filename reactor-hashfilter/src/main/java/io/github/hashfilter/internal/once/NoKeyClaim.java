package io.github.hashfilter.internal.once;

import io.github.hashfilter.internal.claim.KeyClaim;
import reactor.core.publisher.Mono;

/** Stands in for a claim where the rows are kept though they have no key. */
enum NoKeyClaim implements KeyClaim {
    INSTANCE;

    @Override
    public Mono<Void> confirm() {
        return Mono.empty();
    }

    @Override
    public Mono<Void> release() {
        return Mono.empty();
    }

    @Override
    public boolean holds(int position) {
        return false;
    }
}
