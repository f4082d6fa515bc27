package io.github.hashfilter.internal.claim;

/**
 * A key that was not in its set a moment ago. It belongs to one claim. A subclass defines {@code equals} and
 * {@code hashCode} as the set compares keys.
 */
public abstract class AbsentKey {
    /** Whether the claim has the key's lock. */
    boolean locked;

    /** Looks in the set again. */
    protected abstract boolean isRepeat();

    protected abstract void insert();
}
