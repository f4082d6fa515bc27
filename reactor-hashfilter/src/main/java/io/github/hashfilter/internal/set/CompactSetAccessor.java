package io.github.hashfilter.internal.set;

import io.github.hashfilter.internal.codec.KeyBuffer;
import io.github.hashfilter.internal.codec.KeyEncoding;
import io.github.hashfilter.internal.store.KeyChunk;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.table.EncodedKey;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Asks a compact set, with no allocation per key. Prepared keys are encoded and prefetched a chunk at a time. */
final class CompactSetAccessor<K> extends SetAccessor<K> {
    private static final int MAX_CHUNK_KEYS = 128;

    /** A failed hope for ASCII costs a second pass over the chunk, so it is not renewed at once. */
    private static final int CHUNKS_AFTER_OTHER_TEXT = 16;

    private final CompactSet<K> set;
    private final BiConsumer<KeyBuffer, K> writer;
    private final Store store;
    private final KeyBuffer aloneBytes = new KeyBuffer(48);
    private final EncodedKey alone = new EncodedKey();
    private @Nullable KeyChunk chunk;
    private @Nullable Store insertedInWindow;

    private List<K> prepared = List.of();
    /** The position of the chunk's first key. */
    private int chunkStart;

    private int chunksUntilAscii;

    CompactSetAccessor(CompactSet<K> set) {
        this.set = set;
        this.writer = set.encoding.writer();
        this.store = set.store;
    }

    @Override
    public boolean gainsFromChunks() {
        return store.outgrewCache();
    }

    @Override
    public int contentHash(K key) {
        return Arrays.hashCode(set.encoding.bytesOf(key));
    }

    @Override
    public void prepare(List<K> keys) {
        prepared = keys;
        chunkStart = 0;
        if (chunk != null) {
            chunk.reset(0);
        }
    }

    @Override
    public void endChunk() {
        prepare(List.of());
    }

    @Override
    public boolean contains(K key, int position) {
        return position == ALONE
                ? store.contains(encodeAlone(key))
                : chunkWith(position, false).contains(position - chunkStart);
    }

    @Override
    public boolean insert(K key, int position) {
        return position == ALONE
                ? store.insert(encodeAlone(key))
                : chunkWith(position, true).insert(position - chunkStart);
    }

    @Override
    public boolean insertInWindow(K key, int position) {
        if (insertedInWindow == null) {
            insertedInWindow = store.sibling();
        }
        Store window = insertedInWindow;
        boolean isNew = insert(key, position);
        EncodedKey encoded = position == ALONE ? alone : prefetched(position);
        if (isNew) {
            window.insert(encoded);
        }
        return isNew || window.contains(encoded);
    }

    @Override
    public void openWindow() {
        if (insertedInWindow != null) {
            long lastSize = insertedInWindow.size();
            insertedInWindow = store.sibling();
            insertedInWindow.reserve(lastSize + lastSize / 4);
        }
    }

    /** A prepared key, whose place in the store is in the cache. It is overwritten when a later one is asked for. */
    EncodedKey prefetched(int position) {
        return chunkWith(position, true).key(position - chunkStart);
    }

    private EncodedKey encodeAlone(K key) {
        aloneBytes.truncate(0);
        writer.accept(aloneBytes, key);
        return store.hash(alone.set(aloneBytes.bytes(), 0, aloneBytes.end()));
    }

    /** The chunk, after putting a prepared key there if need be. */
    private KeyChunk chunkWith(int position, boolean forInserts) {
        KeyChunk current = chunk;
        return current != null && position - chunkStart < current.size() ? current : load(position, forInserts);
    }

    private KeyChunk load(int start, boolean forInserts) {
        KeyChunk target = chunk == null ? new KeyChunk(store) : chunk;
        int end = Math.min(prepared.size(), start + MAX_CHUNK_KEYS);
        chunk = target;
        chunkStart = start;
        target.reset(end - start);
        if (!tryLoadAscii(target, start, end)) {
            encode(target, start, end);
        }
        target.prefetch(forInserts);
        return target;
    }

    private boolean tryLoadAscii(KeyChunk target, int start, int end) {
        if (set.encoding != KeyEncoding.STRINGS || --chunksUntilAscii > 0) {
            return false;
        }
        boolean loaded = target.tryFillWithAscii(prepared, start, end);
        chunksUntilAscii = loaded ? 0 : CHUNKS_AFTER_OTHER_TEXT;
        return loaded;
    }

    private void encode(KeyChunk target, int start, int end) {
        try {
            for (int i = start; i < end && !target.isFull(); i++) {
                writer.accept(target.buffer(), prepared.get(i));
                target.endKey();
            }
        } catch (RuntimeException refusal) {
            // The chunk ends before the refused key, which fails again when its own turn comes.
            if (target.size() == 0) {
                throw refusal;
            }
        }
    }
}
