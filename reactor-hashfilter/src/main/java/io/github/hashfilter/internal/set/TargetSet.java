package io.github.hashfilter.internal.set;

import io.github.hashfilter.internal.claim.KeyClaim;
import reactor.core.publisher.Mono;

/** The set that an operator works on: a {@link LocalSet} or a {@link RemoteSet}. */
public interface TargetSet<K> {
    /** Waits while another holds the key. Empty if the key is in the set. */
    Mono<KeyClaim> claimKey(K key);
}
