package io.github.hashfilter.internal.claim;

import reactor.core.publisher.Mono;

/** The sole right to process a key. Exactly one of its two results is subscribed to, once. */
public interface KeyClaim {
    /** Inserts the key and ends the claim, even if it fails. */
    Mono<Void> confirm();

    /** Ends the claim with the key still absent. */
    Mono<Void> release();
}
