package io.github.hashfilter.internal.claim;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;

/** The claims on one set in this process. A subclass looks keys up in that set. */
public abstract class ClaimTable<K> {
    private final KeyLocks locks = new KeyLocks();

    /** Null if the key is a repeat. */
    protected abstract @Nullable AbsentKey ifAbsent(K key);

    /** As {@link #ifAbsent}, for each key. */
    protected @Nullable AbsentKey[] eachIfAbsent(List<? extends K> keys) {
        @Nullable AbsentKey[] absent = new AbsentKey[keys.size()];
        int position = 0;
        for (K key : keys) {
            absent[position++] = ifAbsent(key);
        }
        return absent;
    }

    /** As {@link #claim}, but the claim may be taken within this call, so the result must be subscribed to at once. */
    public final Mono<KeyClaim> claimNow(K key) {
        AbsentKey absent = ifAbsent(key);
        if (absent == null) {
            return Mono.empty();
        }
        LocalClaim claim = new LocalClaim(locks, new AbsentKey[] {absent});
        if (claim.tryAcquire() != null) {
            return onRequest(() -> claim);
        }
        return claim.holdsAny() ? Mono.just(claim) : Mono.empty();
    }

    /** Waits while another holds the key. Empty if the key is in the set. */
    public final Mono<KeyClaim> claim(K key) {
        requireNonNull(key, "key");
        return onRequest(() -> new LocalClaim(locks, new @Nullable AbsentKey[] {ifAbsent(key)}));
    }

    /** Waits while others hold any of the keys. Empty if all are in the set. */
    public final Mono<KeyClaim> claimAll(List<? extends K> keys) {
        return onRequest(() -> new LocalClaim(locks, eachIfAbsent(keys)));
    }

    /** Not Mono.create: a value that races its cancel is dropped there, past the discard hook that would release it. */
    private Mono<KeyClaim> onRequest(Supplier<LocalClaim> newClaim) {
        return new Mono<>() {
            @Override
            public void subscribe(CoreSubscriber<? super KeyClaim> claimant) {
                claimant.onSubscribe(new ClaimSubscription(locks, newClaim, claimant));
            }
        };
    }
}
