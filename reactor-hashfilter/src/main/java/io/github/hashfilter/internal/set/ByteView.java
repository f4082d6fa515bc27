package io.github.hashfilter.internal.set;

import io.github.hashfilter.internal.codec.KeyLimit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How the operators use an {@link EncodingSet}: encoding is the last step of the key function, and the set is asked
 * about bytes. So a key that cannot be stored fails its own row and not its chunk, the batch rule compares what the set
 * compares, and a key may change once it has been taken.
 */
public record ByteView<K, B>(Function<K, byte[]> encoder, Supplier<B> set) {
    public static <K, B> ByteView<K, B> of(EncodingSet<K, B> set) {
        return set.byteView;
    }

    public <T> Function<T, byte @Nullable []> encoding(Function<? super T, ? extends @Nullable K> keyFunction) {
        return row -> {
            K key = keyFunction.apply(row);
            if (key == null) {
                return null;
            }
            byte[] bytes = encoder.apply(key);
            KeyLimit.check(bytes.length);
            return bytes;
        };
    }
}
