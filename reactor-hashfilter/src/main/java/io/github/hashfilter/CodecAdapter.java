package io.github.hashfilter;

import io.github.hashfilter.internal.codec.KeyEncoding;
import java.util.UUID;

/** A {@link KeyEncoding}, seen as a {@link KeyCodec}. */
final class CodecAdapter<K> implements KeyCodec<K> {
    static final KeyCodec<String> STRINGS = new CodecAdapter<>(KeyEncoding.STRINGS);
    static final KeyCodec<Long> LONGS = new CodecAdapter<>(KeyEncoding.LONGS);
    static final KeyCodec<UUID> UUIDS = new CodecAdapter<>(KeyEncoding.UUIDS);
    static final KeyCodec<byte[]> BYTES = new CodecAdapter<>(KeyEncoding.BYTES);

    private final KeyEncoding<K> encoding;

    CodecAdapter(KeyEncoding<K> encoding) {
        this.encoding = encoding;
    }

    static <K> KeyEncoding<K> encodingOf(KeyCodec<K> codec) {
        return codec instanceof CodecAdapter<K> own
                ? own.encoding
                : KeyEncoding.of(codec.name(), codec::encode, codec::decode);
    }

    @Override
    public String name() {
        return encoding.name();
    }

    @Override
    public byte[] encode(K key) {
        return encoding.encode().apply(key);
    }

    @Override
    public K decode(byte[] bytes) {
        return encoding.decode().apply(bytes);
    }

    @Override
    public String toString() {
        return name();
    }
}
