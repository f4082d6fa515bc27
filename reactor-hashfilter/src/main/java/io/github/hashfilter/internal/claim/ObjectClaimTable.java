package io.github.hashfilter.internal.claim;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The claims on a {@link Set} of objects, which are compared by {@code equals}. */
public final class ObjectClaimTable<K> extends ClaimTable<K> {
    private final Set<K> set;

    public ObjectClaimTable(Set<K> set) {
        this.set = set;
    }

    @Override
    protected @Nullable AbsentKey ifAbsent(K key) {
        return set.contains(requireNonNull(key, "key")) ? null : new AbsentObject(key);
    }

    private final class AbsentObject extends AbsentKey {
        private final K key;
        /** Kept, so that a key which the work changes is still unlocked. */
        private final int hash;

        AbsentObject(K key) {
            this.key = key;
            this.hash = key.hashCode();
        }

        @Override
        protected boolean isRepeat() {
            return set.contains(key);
        }

        @Override
        protected void insert() {
            set.add(key);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof ObjectClaimTable<?>.AbsentObject absent && key.equals(absent.key);
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }
}
