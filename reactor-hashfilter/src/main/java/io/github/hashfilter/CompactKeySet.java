package io.github.hashfilter;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.internal.store.EncodedKey;
import io.github.hashfilter.internal.store.KeyBuffer;
import io.github.hashfilter.internal.store.Store;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** Typed keys over a {@link Store}. */
class CompactKeySet<K> implements KeySet<K> {
    final KeyCodec<K> codec;
    final BiConsumer<KeyBuffer, K> writer;
    final Store store;
    private final LocalClaims<K> claims =
            new LocalClaims<>(this, key -> ByteBuffer.wrap(encode(key).clone()), this::isRepeat);

    CompactKeySet(KeyCodec<K> codec, Store store) {
        this.codec = codec;
        this.writer = Codec.writerOf(codec);
        this.store = store;
    }

    @Override
    public boolean insert(K key) {
        return store.insert(hashed(key));
    }

    @Override
    public boolean contains(K key) {
        return store.contains(hashed(key));
    }

    @Override
    public boolean remove(K key) {
        return store.remove(hashed(key));
    }

    @Override
    public Mono<Claim> claim(K key) {
        return claims.claim(key);
    }

    private boolean isRepeat(K key) {
        return store.isRepeat(hashed(key));
    }

    @Override
    public void clear() {
        store.clear();
    }

    @Override
    public long size() {
        return store.size();
    }

    @Override
    public Stream<K> stream() {
        return store.stream().map(codec::decode);
    }

    @Override
    public long memoryBytes() {
        return store.memoryBytes();
    }

    @Override
    public String toString() {
        return "KeySet[" + codec.name() + ", size=" + size() + "]";
    }

    private byte[] encode(K key) {
        byte[] bytes = codec.encode(requireNonNull(key, "key"));
        Store.checkLength(bytes.length);
        return bytes;
    }

    private EncodedKey hashed(K key) {
        byte[] bytes = encode(key);
        return store.hash(new EncodedKey().set(bytes, 0, bytes.length));
    }
}
