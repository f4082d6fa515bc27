package io.github.hashfilter.internal.set;

import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * One subscription's way to ask a set about keys. A position is the key's index in the list last prepared, or
 * {@link #ALONE}. For one thread at a time.
 */
public abstract class SetAccessor<K> {
    /** The position of a key that is in no chunk. */
    public static final int ALONE = -1;

    private Set<Object> insertedInWindow = Set.of();

    public static <K> SetAccessor<K> of(LocalSet<K> set) {
        return set instanceof CompactSet<K> compact ? new CompactSetAccessor<>(compact) : direct(set);
    }

    /** Calls the set's own methods. It has no buffers to make, so it is the cheapest for a single key. */
    public static <K> SetAccessor<K> direct(LocalSet<K> set) {
        return new SetAccessor<>() {
            @Override
            public boolean contains(K key, int position) {
                return set.contains(key);
            }

            @Override
            public boolean insert(K key, int position) {
                return set.insert(key);
            }
        };
    }

    /** A hash of what the key holds at this moment. */
    public int contentHash(K key) {
        return key.hashCode();
    }

    public abstract boolean contains(K key, int position);

    public abstract boolean insert(K key, int position);

    public boolean gainsFromChunks() {
        return false;
    }

    /** Announces the keys that will be asked about next, in order. Never changes an answer. */
    public void prepare(List<K> keys) {}

    /** The prepared keys will not be asked about again. */
    public void endChunk() {}

    /** Inserts the key, and returns whether this probe has inserted it since {@link #openWindow}. */
    public boolean insertInWindow(K key, int position) {
        Object comparable = key instanceof byte[] bytes ? ByteBuffer.wrap(bytes.clone()) : key;
        if (insert(key, position)) {
            insertedInWindow.add(comparable);
            return true;
        }
        return insertedInWindow.contains(comparable);
    }

    public void openWindow() {
        insertedInWindow = new HashSet<>();
    }
}
