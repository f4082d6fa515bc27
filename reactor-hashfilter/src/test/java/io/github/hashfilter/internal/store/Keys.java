package io.github.hashfilter.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.KeyHasher;
import java.util.Arrays;

/** Keys in the forms that a store takes. */
public final class Keys {
    private Keys() {}

    public static EncodedKey of(byte[] bytes) {
        return new EncodedKey().set(bytes, 0, bytes.length);
    }

    public static EncodedKey hashed(Store store, byte[] bytes) {
        return store.hash(of(bytes));
    }

    static EncodedKey hashed(Store store, String text) {
        return hashed(store, text.getBytes(UTF_8));
    }

    static byte[] bytesOf(EncodedKey key) {
        return Arrays.copyOfRange(key.bytes, key.from, key.from + key.length);
    }

    /** The key of the hasher's inline format that has this hash. */
    public static byte[] withHash(KeyHasher hasher, long hash, long secondWord) {
        byte[] bytes = new byte[hasher.format.keyBytes];
        hasher.restore(hash, hasher.format.words == 1 ? 0 : secondWord, bytes);
        return bytes;
    }

    /** A chunk of these keys, prefetched. */
    public static KeyChunk prefetched(KeyChunk chunk, byte[]... keys) {
        chunk.reset(keys.length);
        for (byte[] key : keys) {
            chunk.buffer().putBytes(key);
            chunk.endKey();
        }
        chunk.prefetch(true);
        return chunk;
    }
}
