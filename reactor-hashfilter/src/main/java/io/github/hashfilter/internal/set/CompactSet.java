package io.github.hashfilter.internal.set;

import io.github.hashfilter.internal.claim.ClaimTable;
import io.github.hashfilter.internal.claim.KeyClaim;
import io.github.hashfilter.internal.codec.KeyEncoding;
import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.ExpiringShardGroup;
import io.github.hashfilter.internal.store.expiry.ExpiryPolicy;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.InlineFormat;
import java.util.List;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** Typed keys over a {@link Store}. */
public class CompactSet<K> implements LocalSet<K> {
    final KeyEncoding<K> encoding;
    final Store store;
    protected final ClaimTable<K> claims;

    @SuppressWarnings("this-escape") // The table only keeps it.
    public CompactSet(KeyEncoding<K> encoding, Store store) {
        this.encoding = encoding;
        this.store = store;
        this.claims = new CompactClaimTable<>(this);
    }

    /** The cheapest store that can keep these bounds. */
    public static Store newStore(KeyEncoding<?> encoding, StoreClock clock, long memoryLimit, long expectedSize) {
        Store store = clock.policy.forgets() || memoryLimit != ExpiryPolicy.NONE
                ? new Store(new ExpiringShardGroup(clock, memoryLimit))
                : new Store(inlineFormatOf(encoding));
        store.reserve(Math.min(expectedSize, clock.policy.maximumSize()));
        return store;
    }

    private static InlineFormat inlineFormatOf(KeyEncoding<?> encoding) {
        if (encoding == KeyEncoding.STRINGS) {
            return InlineFormat.UUID_TEXT;
        }
        if (encoding == KeyEncoding.LONGS) {
            return InlineFormat.EIGHT_BYTES;
        }
        return encoding == KeyEncoding.UUIDS ? InlineFormat.SIXTEEN_BYTES : InlineFormat.NONE;
    }

    @Override
    public boolean insert(K key) {
        return store.insert(hashed(key));
    }

    @Override
    public boolean contains(K key) {
        return store.contains(hashed(key));
    }

    public boolean remove(K key) {
        return store.remove(hashed(key));
    }

    @Override
    public Mono<KeyClaim> claimKey(K key) {
        return claims.claimNow(key);
    }

    @Override
    public Mono<KeyClaim> claimKeys(List<K> keys) {
        return claims.claimAll(keys);
    }

    /** A key function may refill one buffer. */
    @Override
    @SuppressWarnings("UnnecessaryStringBuilder") // The codec takes this type, not a String.
    public Object snapshotOf(K key) {
        if (key instanceof byte[] bytes) {
            return bytes.clone();
        }
        return key instanceof StringBuilder text ? new StringBuilder(text) : key;
    }

    @Override
    public Journal journal() {
        return store.journal();
    }

    public void clear() {
        store.clear();
    }

    public long size() {
        return store.size();
    }

    public Stream<K> stream() {
        return store.stream().map(encoding.decode());
    }

    public long memoryBytes() {
        return store.memoryBytes();
    }

    @Override
    public String toString() {
        return "KeySet[" + encoding.name() + ", size=" + size() + "]";
    }

    EncodedKey hashed(K key) {
        byte[] bytes = encoding.bytesOf(key);
        return store.hash(new EncodedKey().set(bytes, 0, bytes.length));
    }
}
