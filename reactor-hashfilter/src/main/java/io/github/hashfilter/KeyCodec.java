package io.github.hashfilter;

import java.util.UUID;
import java.util.function.Function;

/**
 * How keys become bytes, and back. Two keys are the same key exactly when their bytes are equal, so an encoding must be
 * deterministic and must keep different keys apart. A codec must be thread-safe.
 *
 * <p>Use {@link #of} or implement it; any method added later will have a default. The names and bytes of the built-in
 * codecs are stored data, and will not change.
 *
 * @param <K> the type of the keys
 */
public interface KeyCodec<K> {
    /** {@return strings as UTF-8, where an unpaired surrogate takes the three bytes of its code point (WTF-8)} */
    static KeyCodec<String> strings() {
        return Codec.STRINGS;
    }

    /** {@return longs as 8 bytes, big-endian} */
    static KeyCodec<Long> longs() {
        return Codec.LONGS;
    }

    /** {@return UUIDs as 16 bytes, big-endian} */
    static KeyCodec<UUID> uuids() {
        return Codec.UUIDS;
    }

    /** {@return byte arrays as they are, compared by content; a set keeps its own copy} */
    static KeyCodec<byte[]> bytes() {
        return Codec.BYTES;
    }

    /**
     * Makes a codec of two functions.
     *
     * @param name identifies the encoding; change it when the encoding changes
     * @param encode gives a key's bytes
     * @param decode gives the key back
     * @param <K> the type of the keys
     * @return the codec
     * @throws IllegalArgumentException if the name is blank
     */
    static <K> KeyCodec<K> of(
            String name, Function<? super K, byte[]> encode, Function<? super byte[], ? extends K> decode) {
        return Codec.of(name, encode, decode);
    }

    /** {@return what identifies this encoding} A durable set's file records it, and refuses a codec of another name. */
    String name();

    /**
     * Encodes a key.
     *
     * @param key the key
     * @return its bytes, which the caller neither keeps nor changes
     */
    byte[] encode(K key);

    /**
     * Decodes a key.
     *
     * @param bytes what {@link #encode} gave, in an array that the codec may keep
     * @return the key
     */
    K decode(byte[] bytes);
}
