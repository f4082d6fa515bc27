package io.github.hashfilter.internal.codec;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * How keys of one type become bytes, and back.
 *
 * @param writer appends a key's bytes to a buffer. The built-in ones need no array for each key.
 */
public record KeyEncoding<K>(
        String name,
        Function<? super K, byte[]> encode,
        Function<? super byte[], ? extends K> decode,
        BiConsumer<KeyBuffer, K> writer) {
    public static final KeyEncoding<String> STRINGS =
            new KeyEncoding<>("strings", Wtf8::encode, Wtf8::decode, KeyBuffer::putString);
    public static final KeyEncoding<Long> LONGS = new KeyEncoding<>(
            "longs",
            key -> ByteBuffer.allocate(8).putLong(key).array(),
            bytes -> ByteBuffer.wrap(bytes).getLong(),
            KeyBuffer::putLong);
    public static final KeyEncoding<UUID> UUIDS = new KeyEncoding<>(
            "uuids",
            key -> ByteBuffer.allocate(16)
                    .putLong(key.getMostSignificantBits())
                    .putLong(key.getLeastSignificantBits())
                    .array(),
            bytes -> new UUID(
                    ByteBuffer.wrap(bytes).getLong(), ByteBuffer.wrap(bytes).getLong(8)),
            (buffer, key) -> {
                buffer.putLong(key.getMostSignificantBits());
                buffer.putLong(key.getLeastSignificantBits());
            });
    public static final KeyEncoding<byte[]> BYTES =
            new KeyEncoding<>("bytes", key -> key, bytes -> bytes, KeyBuffer::putBytes);

    public static <K> KeyEncoding<K> of(
            String name, Function<? super K, byte[]> encode, Function<? super byte[], ? extends K> decode) {
        if (requireNonNull(name, "name").isBlank()) {
            throw new IllegalArgumentException("A codec's name must not be blank");
        }
        requireNonNull(encode, "encode");
        Function<K, byte[]> checked =
                key -> requireNonNull(encode.apply(key), () -> "The codec " + name + " encoded a key as null");
        return new KeyEncoding<>(
                name, checked, requireNonNull(decode, "decode"), (buffer, key) -> buffer.putBytes(checked.apply(key)));
    }

    public static <R extends Record> KeyEncoding<R> record(Class<R> type) {
        RecordEncoding<R> encoding = new RecordEncoding<>(requireNonNull(type, "type"));
        return new KeyEncoding<>(encoding.name(), encoding::encode, encoding::decode, encoding::write);
    }

    /** The key's bytes, checked against the {@link KeyLimit}. They may be the key's own array. */
    public byte[] bytesOf(K key) {
        byte[] bytes = encode.apply(requireNonNull(key, "key"));
        KeyLimit.check(bytes.length);
        return bytes;
    }
}
