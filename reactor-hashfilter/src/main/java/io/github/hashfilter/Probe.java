package io.github.hashfilter;

import io.github.hashfilter.internal.flow.Stage;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * One subscription's way to ask a set about keys. A position is the key's index in the list last prepared, or
 * {@link Stage#ALONE}. For one thread at a time.
 */
abstract class Probe<K> {
    private Set<Object> insertedInWindow = Set.of();

    static <K> Probe<K> of(KeySet<K> set) {
        Object inner = set instanceof StringHashSet strings ? strings.keys : set;
        if (inner instanceof CompactKeySet<?> compact) {
            @SuppressWarnings("unchecked")
            CompactKeySet<K> typed = (CompactKeySet<K>) compact;
            return new CompactProbe<>(typed);
        }
        return new Probe<>() {
            @Override
            boolean contains(K key, int position) {
                return set.contains(key);
            }

            @Override
            boolean insert(K key, int position) {
                return set.insert(key);
            }
        };
    }

    abstract boolean contains(K key, int position);

    abstract boolean insert(K key, int position);

    boolean gainsFromChunks() {
        return false;
    }

    /** Announces the keys that will be asked about next, in order. Never changes an answer. */
    void prepare(List<K> keys) {}

    /** The prepared keys will not be asked about again. */
    void endChunk() {}

    /** Inserts the key, and returns whether this probe has inserted it since {@link #openWindow}. */
    boolean insertInWindow(K key, int position) {
        Object comparable = key instanceof byte[] bytes ? ByteBuffer.wrap(bytes.clone()) : key;
        if (insert(key, position)) {
            insertedInWindow.add(comparable);
            return true;
        }
        return insertedInWindow.contains(comparable);
    }

    void openWindow() {
        insertedInWindow = new HashSet<>();
    }
}
