package io.github.hashfilter;

import io.github.hashfilter.internal.codec.KeyEncoding;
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
        return CodecAdapter.STRINGS;
    }

    /** {@return longs as 8 bytes, big-endian} */
    static KeyCodec<Long> longs() {
        return CodecAdapter.LONGS;
    }

    /** {@return UUIDs as 16 bytes, big-endian} */
    static KeyCodec<UUID> uuids() {
        return CodecAdapter.UUIDS;
    }

    /** {@return byte arrays as they are, compared by content; a set keeps its own copy} */
    static KeyCodec<byte[]> bytes() {
        return CodecAdapter.BYTES;
    }

    /**
     * Makes a codec for keys of several fields, such as {@code record OrderKey(String tenant, long number)}. Two keys
     * are the same when all their components are. Make the codec once, and keep it.
     *
     * <p>A component may be a primitive or its box, a {@code String}, a {@code UUID}, a {@code byte[]} (compared by
     * content), an enum (by name), an {@code Instant}, a {@code LocalDate} or a record of these, and may be null.
     * Floating-point values compare as in a record's own {@code equals}: all NaNs are one, and 0.0 is not -0.0.
     *
     * <p>The codec's {@link #name} lists the components' types and no class or component name, as in
     * {@code record(String,long)}. So a durable set opens after a rename, and refuses a record of another shape. Its
     * {@link #decode} calls the canonical constructor. That throws {@link IllegalArgumentException} if the constructor
     * fails, the bytes are malformed, or they name an enum constant that is gone.
     *
     * <p>The record may be private or local. Its fields are read, and an overridden {@code equals} or accessor is not
     * called. In a named module that needs its package to be open to {@code io.github.hashfilter}. Failing that, a
     * public record of an exported package is read through its accessors.
     *
     * @param type the record's class
     * @param <R> the type of the keys
     * @return the codec
     * @throws IllegalArgumentException if a component has any other type, the record contains itself, or its module
     *     does not let it be read
     */
    static <R extends Record> KeyCodec<R> record(Class<R> type) {
        return new CodecAdapter<>(KeyEncoding.record(type));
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
        return new CodecAdapter<>(KeyEncoding.of(name, encode, decode));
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
