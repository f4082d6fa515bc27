package io.github.hashfilter;

import io.github.hashfilter.internal.claim.KeyClaim;
import io.github.hashfilter.internal.claim.SequentialClaim;
import io.github.hashfilter.internal.set.ByteView;
import io.github.hashfilter.internal.set.LocalSet;
import io.github.hashfilter.internal.set.RemoteSet;
import io.github.hashfilter.internal.set.TargetSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.ContextView;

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

    /** Null unless it is one of the library's remote sets. */
    @SuppressWarnings("unchecked") // Each of them registers a view of these two types.
    static <K> @Nullable ByteView<K, SharedSet<byte[]>> byteViewOf(SharedSet<K> set) {
        return (ByteView<K, SharedSet<byte[]>>) ByteView.of(set);
    }

    static SharedSet.BatchClaim toClaim(KeyClaim claim) {
        return new OuterClaim(claim);
    }

    /** A batch's claim, for a set that claims one key at a time. */
    static <K> Mono<SharedSet.BatchClaim> claimInTurn(SharedSet<K> set, List<? extends K> keys) {
        return SequentialClaim.<K>acquire(keys, key -> fromClaim(set.claim(key)))
                .map(SetAdapter::toClaim);
    }

    @Override
    public Mono<KeyClaim> claimKey(K key) {
        return fromClaim(set.claim(key));
    }

    @Override
    public Mono<KeyClaim> claimKeys(List<K> keys) {
        return fromClaim(set.claimAll(keys));
    }

    private static Mono<KeyClaim> fromClaim(Mono<? extends SharedSet.Claim> claim) {
        return claim.<KeyClaim>map(InnerClaim::new)
                .contextWrite(context -> Operators.enableOnDiscard(context, SetAdapter::releaseIfClaim));
    }

    /** Stands in for downstream's discard hook, which is for rows and results. */
    private static void releaseIfClaim(Object discarded) {
        if (discarded instanceof SharedSet.Claim claim) {
            claim.release().subscribe();
        } else if (discarded instanceof KeyClaim claim) {
            claim.release().subscribe();
        }
    }

    private record OuterClaim(KeyClaim claim) implements SharedSet.BatchClaim {
        @Override
        public Mono<Void> confirm() {
            return Mono.defer(claim::confirm);
        }

        @Override
        public Mono<Void> release() {
            return Mono.defer(claim::release);
        }

        @Override
        public boolean holds(int position) {
            return claim.holds(position);
        }
    }

    private record InnerClaim(SharedSet.Claim claim) implements KeyClaim {
        @Override
        public Mono<Void> confirm() {
            return Mono.defer(claim::confirm);
        }

        @Override
        public Mono<Void> release() {
            return Mono.defer(claim::release);
        }

        @Override
        public boolean holds(int position) {
            return !(claim instanceof SharedSet.BatchClaim batch) || batch.holds(position);
        }

        @Override
        public ContextView transaction() {
            return claim.transaction();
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
