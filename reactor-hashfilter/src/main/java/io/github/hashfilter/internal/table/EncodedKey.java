package io.github.hashfilter.internal.table;

import io.github.hashfilter.internal.store.Store;
import java.util.Arrays;

/**
 * A key as a store takes it: its bytes, which lie in someone else's array, and what {@link Store#hash} has worked out
 * from them. It is reused for key after key, by one thread at a time.
 */
public final class EncodedKey {
    private static final byte[] NO_BYTES = {};

    public byte[] bytes = NO_BYTES;
    public int from;
    public int length;

    /** Picks the shard with its low bits and the slot with its high ones. */
    public long hash;
    /** Whether the key fits in a slot. If so, the hash and {@code secondWord} stand for it exactly. */
    public boolean inline;

    long secondWord;

    /** How far a prefetch has probed: the key is in no slot before this one. */
    public int probedIndex;

    /** Whether a prefetch found the key in that slot. */
    public boolean found;

    /** The same key and hash, in an array of its own. */
    public EncodedKey copy() {
        EncodedKey copy = new EncodedKey().set(Arrays.copyOfRange(bytes, from, from + length), 0, length);
        copy.hash = hash;
        copy.inline = inline;
        copy.secondWord = secondWord;
        return copy;
    }

    public EncodedKey set(byte[] array, int start, int count) {
        // Storing a reference into an old object costs G1 a fence.
        if (bytes != array) {
            bytes = array;
        }
        from = start;
        length = count;
        return this;
    }
}
