package io.github.hashfilter;

import io.github.hashfilter.internal.codec.KeyEncoding;
import io.github.hashfilter.internal.set.CompactSet;
import io.github.hashfilter.internal.store.Store;
import java.util.List;
import reactor.core.publisher.Mono;

/** A {@link CompactSet}, seen as a {@link KeySet}. */
class CompactKeySet<K> extends CompactSet<K> implements KeySet<K> {
    CompactKeySet(KeyEncoding<K> encoding, Store store) {
        super(encoding, store);
    }

    @Override
    public Mono<Claim> claim(K key) {
        return claims.claim(key).map(SetAdapter::toClaim);
    }

    @Override
    public Mono<BatchClaim> claimAll(List<? extends K> keys) {
        return claims.claimAll(keys).map(SetAdapter::toClaim);
    }
}
