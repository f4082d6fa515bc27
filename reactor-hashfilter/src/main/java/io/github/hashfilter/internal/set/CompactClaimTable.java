package io.github.hashfilter.internal.set;

import io.github.hashfilter.internal.claim.AbsentKey;
import io.github.hashfilter.internal.claim.ClaimTable;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.table.EncodedKey;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The claims on a {@link CompactSet}, whose keys are compared by their bytes. */
final class CompactClaimTable<K> extends ClaimTable<K> {
    private final CompactSet<K> set;

    CompactClaimTable(CompactSet<K> set) {
        this.set = set;
    }

    @Override
    protected @Nullable AbsentKey ifAbsent(K key) {
        return ifAbsent(set.hashed(key));
    }

    /** A chunk at a time, so that the cache misses overlap. */
    @Override
    protected @Nullable AbsentKey[] eachIfAbsent(List<? extends K> keys) {
        CompactSetAccessor<K> accessor = new CompactSetAccessor<>(set);
        accessor.prepare(List.copyOf(keys));
        @Nullable AbsentKey[] absent = new AbsentKey[keys.size()];
        for (int position = 0; position < absent.length; position++) {
            absent[position] = ifAbsent(accessor.prefetched(position));
        }
        return absent;
    }

    private @Nullable AbsentKey ifAbsent(EncodedKey key) {
        return set.store.isRepeat(key) ? null : new AbsentBytes(set.store, key.copy());
    }

    private static final class AbsentBytes extends AbsentKey {
        private final Store store;
        private final EncodedKey key;

        AbsentBytes(Store store, EncodedKey key) {
            this.store = store;
            this.key = key;
        }

        @Override
        protected boolean isRepeat() {
            return store.isRepeat(key);
        }

        @Override
        protected void insert() {
            store.insert(key);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof AbsentBytes absent && Arrays.equals(key.bytes, absent.key.bytes);
        }

        @Override
        public int hashCode() {
            return (int) key.hash;
        }
    }
}
