package io.github.hashfilter.internal.claim;

import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * The sole right to process a key, or some of a list of keys. Exactly one of its two endings is called, once, and its
 * result subscribed to. A claim in this process ends within the call, and may throw.
 */
public interface KeyClaim {
    /** Inserts the keys and ends the claim, even if it fails. */
    Mono<Void> confirm();

    /** Ends the claim with the keys still absent. */
    Mono<Void> release();

    /** Whether it has the key at this position of the list. It has a repeated key only where that first stands. */
    boolean holds(int position);

    /** What the work's context needs to join the claim's transaction, if it is one. */
    default ContextView transaction() {
        return Context.empty();
    }
}
