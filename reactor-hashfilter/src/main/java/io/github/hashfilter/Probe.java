package io.github.hashfilter;

import io.github.hashfilter.internal.flow.Stage;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One subscription's way to ask a set about keys. A position is the key's index in the list last prepared, or
 * {@link Stage#ALONE}. For one thread at a time.
 */
abstract class Probe<K> {
    private Set<Object> insertedInWindow = Set.of();

    static <K> Probe<K> of(KeySet<K> set) {
        CompactKeySet<K> compact = compactOf(set);
        return compact == null ? direct(set) : new CompactProbe<>(compact);
    }

    /** Calls the set's own methods. It has no buffers to make, so it is the cheapest for a single key. */
    static <K> Probe<K> direct(KeySet<K> set) {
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

    /** The compact set that this is or wraps, if any. */
    @SuppressWarnings("unchecked")
    static <K> @Nullable CompactKeySet<K> compactOf(SharedSet<K> set) {
        Object inner = set instanceof StringHashSet strings ? strings.keys : set;
        return inner instanceof CompactKeySet<?> compact ? (CompactKeySet<K>) compact : null;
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
