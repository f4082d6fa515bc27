package io.github.hashfilter;

import io.github.hashfilter.internal.claim.KeyClaim;
import io.github.hashfilter.internal.set.LocalSet;
import io.github.hashfilter.internal.set.RemoteSet;
import io.github.hashfilter.internal.set.TargetSet;
import java.util.List;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;

/** Any {@link SharedSet}, seen as the {@link TargetSet} that the operators work on. */
abstract class SetAdapter<K, S extends SharedSet<K>> implements TargetSet<K> {
    final S set;

    private SetAdapter(S set) {
        this.set = set;
    }

    @SuppressWarnings("unchecked") // A set and the one that it wraps have one key type.
    static <K> TargetSet<K> of(SharedSet<K> set) {
        Object inner = set instanceof StringHashSet strings ? strings.keys : set;
        if (inner instanceof CompactKeySet<?> compact) {
            return (TargetSet<K>) compact;
        }
        return set instanceof KeySet<K> local ? new Local<>(local) : new Remote<>(set);
    }

    static SharedSet.Claim toClaim(KeyClaim claim) {
        return new ClaimAdapter(claim::confirm, claim::release);
    }

    @Override
    public Mono<KeyClaim> claimKey(K key) {
        return set.claim(key)
                .<KeyClaim>map(claim -> new ClaimAdapter(claim::confirm, claim::release))
                .contextWrite(context -> Operators.enableOnDiscard(context, SetAdapter::releaseIfClaim));
    }

    /** Stands in for downstream's discard hook, which is for rows and results. */
    private static void releaseIfClaim(Object discarded) {
        if (discarded instanceof SharedSet.Claim claim) {
            claim.release().subscribe();
        }
    }

    private record ClaimAdapter(Supplier<Mono<Void>> confirmation, Supplier<Mono<Void>> releasing)
            implements SharedSet.Claim, KeyClaim {
        @Override
        public Mono<Void> confirm() {
            return confirmation.get();
        }

        @Override
        public Mono<Void> release() {
            return releasing.get();
        }
    }

    private static final class Local<K> extends SetAdapter<K, KeySet<K>> implements LocalSet<K> {
        Local(KeySet<K> set) {
            super(set);
        }

        @Override
        public boolean contains(K key) {
            return set.contains(key);
        }

        @Override
        public boolean insert(K key) {
            return set.insert(key);
        }
    }

    private static final class Remote<K> extends SetAdapter<K, SharedSet<K>> implements RemoteSet<K> {
        Remote(SharedSet<K> set) {
            super(set);
        }

        @Override
        public Mono<List<Boolean>> lookUp(List<K> keys) {
            return set.lookUp(keys);
        }

        @Override
        public Insertion insertAll(List<K> keys) {
            SharedSet.Insertion insertion = set.insertAll(keys);
            return new Insertion(Mono.defer(insertion::answers), insertion::takeBack);
        }
    }
}
