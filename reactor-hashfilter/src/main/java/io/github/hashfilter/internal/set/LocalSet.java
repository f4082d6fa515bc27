package io.github.hashfilter.internal.set;

/** A set that answers at once. */
public interface LocalSet<K> extends TargetSet<K> {
    boolean contains(K key);

    /** Returns whether the key was new. */
    boolean insert(K key);
}
