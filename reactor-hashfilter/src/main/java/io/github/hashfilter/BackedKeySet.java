package io.github.hashfilter;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.internal.claim.ClaimTable;
import io.github.hashfilter.internal.claim.ObjectClaimTable;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** A user's own {@link Set}, seen as a {@link KeySet}. */
final class BackedKeySet<K> implements KeySet<K> {
    /** A hash map's node and its share of the table. */
    private static final int BYTES_PER_ENTRY = 40;

    private final Set<K> set;
    private final ClaimTable<K> claims;

    BackedKeySet(Set<K> set) {
        this.set = requireNonNull(set, "set");
        this.claims = new ObjectClaimTable<>(set);
    }

    @Override
    public boolean insert(K key) {
        return set.add(requireNonNull(key, "key"));
    }

    @Override
    public boolean contains(K key) {
        return set.contains(requireNonNull(key, "key"));
    }

    @Override
    public boolean remove(K key) {
        return set.remove(requireNonNull(key, "key"));
    }

    @Override
    public Mono<Claim> claim(K key) {
        return claims.claim(key).map(SetAdapter::toClaim);
    }

    @Override
    public Mono<BatchClaim> claimAll(List<? extends K> keys) {
        return claims.claimAll(keys).map(SetAdapter::toClaim);
    }

    @Override
    public void clear() {
        set.clear();
    }

    @Override
    public long size() {
        return set.size();
    }

    @Override
    public List<K> toList() {
        // Copies through toArray, which a synchronized set locks; it does not lock its stream.
        return List.copyOf(set);
    }

    @Override
    public Stream<K> stream() {
        return toList().stream();
    }

    @Override
    public long memoryBytes() {
        return BYTES_PER_ENTRY * size();
    }
}
