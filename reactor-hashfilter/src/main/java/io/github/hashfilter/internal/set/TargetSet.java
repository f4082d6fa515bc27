package io.github.hashfilter.internal.set;

import io.github.hashfilter.internal.claim.KeyClaim;
import io.github.hashfilter.internal.store.Journal;
import java.util.List;
import reactor.core.publisher.Mono;

/** The set that an operator works on: a {@link LocalSet} or a {@link RemoteSet}. */
public interface TargetSet<K> {
    /** What to keep of a key until its turn comes. A user's set may compare by identity, so it gets the key itself. */
    default Object snapshotOf(K key) {
        return key;
    }

    /** What saves the set's changes, and may fall behind them. */
    default Journal journal() {
        return Journal.NONE;
    }

    /** Waits while another holds the key. Empty if the key is in the set. Must be subscribed to at once. */
    Mono<KeyClaim> claimKey(K key);

    /** As {@link #claimKey}, for all the keys of a list that is not empty. */
    Mono<KeyClaim> claimKeys(List<K> keys);
}
