package io.github.hashfilter.internal.set;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.internal.codec.KeyLimit;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How the operators use one of the library's remote sets: encoding is the last step of the key function, and the set is
 * asked about bytes. So a key that cannot be stored fails its own row and not its chunk, the batch rule compares what
 * the set compares, and a key may change once it has been taken.
 *
 * <p>Such a set's class registers here as it is loaded. A supertype or a method would become part of its API.
 *
 * @param encoder checks a key's length, and gives bytes that nobody will change
 * @param set the same set, with such bytes for keys
 */
public record ByteView<K, B>(Function<K, byte[]> encoder, B set) {
    private static final Map<Class<?>, Function<Object, ByteView<?, ?>>> BY_CLASS = new ConcurrentHashMap<>();

    public static void register(Class<?> type, Function<Object, ByteView<?, ?>> viewOf) {
        BY_CLASS.put(type, viewOf);
    }

    /** Null unless the set's class has registered. */
    public static @Nullable ByteView<?, ?> of(Object set) {
        Function<Object, ByteView<?, ?>> viewOf = BY_CLASS.get(set.getClass());
        return viewOf == null ? null : viewOf.apply(set);
    }

    /** A codec may return a buffer that is refilled, while a chunk or the client still needs the key. */
    public static <K> Function<K, byte[]> copying(Function<K, byte[]> codec) {
        return key -> {
            byte[] bytes = codec.apply(requireNonNull(key, "key"));
            KeyLimit.check(bytes.length);
            return bytes.clone();
        };
    }

    public <T> Function<T, byte @Nullable []> encoding(Function<? super T, ? extends @Nullable K> keyFunction) {
        return row -> {
            K key = keyFunction.apply(row);
            return key == null ? null : encoder.apply(key);
        };
    }
}
