package io.github.hashfilter.internal.codec;

/** The limit on a key's size, which is the same for every set. */
public final class KeyLimit {
    public static final int MAX_BYTES = 1 << 20;

    private KeyLimit() {}

    public static void check(long keyBytes) {
        if (keyBytes > MAX_BYTES) {
            throw new IllegalArgumentException("A key of " + keyBytes + " bytes or more is over the limit of 1 MiB ("
                    + MAX_BYTES + " bytes) encoded");
        }
    }
}
