package io.github.hashfilter;

import io.github.hashfilter.internal.codec.KeyEncoding;
import io.github.hashfilter.internal.set.CompactSet;
import io.github.hashfilter.internal.store.Store;
import reactor.core.publisher.Mono;

/** A {@link CompactSet}, seen as a {@link KeySet}. */
class CompactKeySet<K> extends CompactSet<K> implements KeySet<K> {
    CompactKeySet(KeyEncoding<K> encoding, Store store) {
        super(encoding, store);
    }

    @Override
    public Mono<Claim> claim(K key) {
        return claimKey(key).map(SetAdapter::toClaim);
    }
}
