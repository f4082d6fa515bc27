package io.github.hashfilter.internal.set;

import io.github.hashfilter.internal.claim.KeyClaim;
import io.github.hashfilter.internal.store.Journal;
import java.util.List;
import reactor.core.publisher.Mono;

/** The set that an operator works on: a {@link LocalSet} or a {@link RemoteSet}. */
public interface TargetSet<K> {
    /**
     * What to keep of a key until its turn comes, given that a key function may refill one buffer. That takes a set
     * that compares such keys by content.
     */
    @SuppressWarnings("UnnecessaryStringBuilder") // The codec takes this type, not a String.
    default Object snapshotOf(K key) {
        if (key instanceof byte[] bytes && comparesContent()) {
            return bytes.clone();
        }
        return key instanceof StringBuilder text && comparesContent() ? new StringBuilder(text) : key;
    }

    boolean comparesContent();

    /** What saves the set's changes, and may fall behind them. */
    default Journal journal() {
        return Journal.NONE;
    }

    /** Waits while another holds the key. Empty if the key is in the set. Must be subscribed to at once. */
    Mono<KeyClaim> claimKey(K key);

    /** As {@link #claimKey}, for all the keys of a list that is not empty. */
    Mono<KeyClaim> claimKeys(List<K> keys);
}
