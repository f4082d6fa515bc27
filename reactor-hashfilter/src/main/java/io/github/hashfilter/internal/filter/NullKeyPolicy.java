package io.github.hashfilter.internal.filter;

/** What to do with a row that has no key. The API has an enum of the same names. */
public enum NullKeyPolicy {
    FAIL,
    DROP,
    KEEP;

    public static NullPointerException error() {
        return new NullPointerException("The key function returned null; see HashFilter.nullKeys");
    }
}
