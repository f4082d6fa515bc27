package io.github.hashfilter;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.internal.codec.RecordEncoding;
import io.github.hashfilter.internal.store.KeyBuffer;
import io.github.hashfilter.internal.store.Wtf8;
import java.nio.ByteBuffer;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The library's codecs. The built-in ones can also write into a buffer, with no array per key. */
final class Codec<K> implements KeyCodec<K> {
    static final Codec<String> STRINGS = new Codec<>("strings", Wtf8::encode, Wtf8::decode, KeyBuffer::putString);
    static final Codec<Long> LONGS = new Codec<>(
            "longs",
            key -> ByteBuffer.allocate(8).putLong(key).array(),
            bytes -> ByteBuffer.wrap(bytes).getLong(),
            KeyBuffer::putLong);
    static final Codec<UUID> UUIDS = new Codec<>(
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
    static final Codec<byte[]> BYTES = new Codec<>("bytes", key -> key, bytes -> bytes, KeyBuffer::putBytes);

    private final String name;
    private final Function<? super K, byte[]> encode;
    private final Function<? super byte[], ? extends K> decode;
    private final BiConsumer<KeyBuffer, K> writer;

    private Codec(
            String name,
            Function<? super K, byte[]> encode,
            Function<? super byte[], ? extends K> decode,
            BiConsumer<KeyBuffer, K> writer) {
        this.name = name;
        this.encode = encode;
        this.decode = decode;
        this.writer = writer;
    }

    static <K> Codec<K> of(
            String name, Function<? super K, byte[]> encode, Function<? super byte[], ? extends K> decode) {
        if (requireNonNull(name, "name").isBlank()) {
            throw new IllegalArgumentException("A codec's name must not be blank");
        }
        requireNonNull(encode, "encode");
        Function<K, byte[]> checked =
                key -> requireNonNull(encode.apply(key), () -> "The codec " + name + " encoded a key as null");
        return new Codec<>(
                name, checked, requireNonNull(decode, "decode"), (buffer, key) -> buffer.putBytes(checked.apply(key)));
    }

    static <R extends Record> Codec<R> record(Class<R> type) {
        RecordEncoding<R> encoding = new RecordEncoding<>(requireNonNull(type, "type"));
        return new Codec<>(encoding.name(), encoding::encode, encoding::decode, encoding::write);
    }

    static <K> BiConsumer<KeyBuffer, K> writerOf(KeyCodec<K> codec) {
        return (codec instanceof Codec<K> own ? own : of(codec.name(), codec::encode, codec::decode)).writer;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public byte[] encode(K key) {
        return encode.apply(key);
    }

    @Override
    public K decode(byte[] bytes) {
        return decode.apply(bytes);
    }

    @Override
    public String toString() {
        return name;
    }
}
