package io.github.hashfilter.internal.store.expiry;

/** The clock that a store reads. It is user code, and may step either way. */
public interface TimeSource {
    long millis();

    /** Changes when another clock takes this one's place. */
    default Object identity() {
        return this;
    }
}
