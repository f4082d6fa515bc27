package io.github.hashfilter.internal.set;

import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A remote set that stores its keys as bytes, and so has a {@link ByteView}. It has no public member, so that the sets
 * that extend it gain none.
 *
 * @param <K> the type of the keys
 * @param <B> the type of the same set with bytes for keys
 */
public abstract class EncodingSet<K, B> {
    final ByteView<K, B> byteView;

    protected EncodingSet(Function<K, byte[]> encoder, Supplier<B> withByteKeys) {
        this.byteView = new ByteView<>(encoder, withByteKeys);
    }
}
