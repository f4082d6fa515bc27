package io.github.hashfilter;

import static io.github.hashfilter.internal.flow.Stage.ALONE;

import io.github.hashfilter.internal.store.KeyBuffer;
import io.github.hashfilter.internal.store.KeyChunk;
import io.github.hashfilter.internal.store.KeyStore;
import io.github.hashfilter.internal.store.Store;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Asks a compact set, with no allocation per key. Prepared keys are encoded and warmed a chunk at a time. */
final class CompactProbe<K> extends Probe<K> {
    private static final int MAX_CHUNK_KEYS = 512;

    /** A failed hope for ASCII costs a second pass over the chunk, so it is not renewed at once. */
    private static final int CHUNKS_AFTER_OTHER_TEXT = 16;

    private final Store store;
    private final boolean strings;
    private final BiConsumer<KeyBuffer, K> writer;
    private final KeyChunk chunk;
    private final KeyBuffer alone = new KeyBuffer(64);
    private @Nullable KeyStore insertedInWindow;

    private List<K> prepared = List.of();
    /** The position of the chunk's first key. */
    private int chunkStart;

    private int chunksUntilAscii;

    CompactProbe(CompactKeySet<K> set) {
        this.store = set.store;
        this.strings = set.codec == Codec.STRINGS;
        this.writer = Codec.writerOf(set.codec);
        this.chunk = new KeyChunk(store);
    }

    @Override
    boolean gainsFromChunks() {
        return store.outgrewCache();
    }

    @Override
    void prepare(List<K> keys) {
        prepared = keys;
        chunkStart = 0;
        chunk.reset(0);
    }

    @Override
    void endChunk() {
        prepare(List.of());
    }

    @Override
    boolean contains(K key, int position) {
        if (position != ALONE) {
            return chunk.contains(indexOf(position, false));
        }
        return store.contains(encodeAlone(key), alone.bytes(), 0, alone.end());
    }

    @Override
    boolean insert(K key, int position) {
        if (position != ALONE) {
            return chunk.insert(indexOf(position, true));
        }
        return store.insert(encodeAlone(key), alone.bytes(), 0, alone.end());
    }

    @Override
    boolean insertInWindow(K key, int position) {
        if (insertedInWindow == null) {
            insertedInWindow = store.sibling();
        }
        KeyStore window = insertedInWindow;
        if (position != ALONE) {
            int index = indexOf(position, true);
            if (!chunk.insert(index)) {
                return chunk.isIn(window, index);
            }
            chunk.insertInto(window, index);
        } else {
            long hash = encodeAlone(key);
            if (!store.insert(hash, alone.bytes(), 0, alone.end())) {
                return window.contains(hash, alone.bytes(), 0, alone.end());
            }
            window.insert(hash, alone.bytes(), 0, alone.end());
        }
        return true;
    }

    @Override
    void openWindow() {
        if (insertedInWindow != null) {
            long lastSize = insertedInWindow.size();
            insertedInWindow = store.sibling();
            insertedInWindow.reserve(lastSize + lastSize / 4);
        }
    }

    /** Returns the key's hash. */
    private long encodeAlone(K key) {
        alone.truncate(0);
        writer.accept(alone, key);
        return store.hash(alone.bytes(), 0, alone.end());
    }

    /** Where a prepared key is in the chunk, after putting it there if need be. */
    private int indexOf(int position, boolean forInserts) {
        if (position - chunkStart >= chunk.size()) {
            load(position, forInserts);
        }
        return position - chunkStart;
    }

    private void load(int start, boolean forInserts) {
        int end = Math.min(prepared.size(), start + MAX_CHUNK_KEYS);
        chunkStart = start;
        chunk.reset(end - start);
        if (!tryLoadAscii(start, end)) {
            encode(start, end);
        }
        chunk.warm(forInserts);
    }

    private boolean tryLoadAscii(int start, int end) {
        if (!strings || --chunksUntilAscii > 0) {
            return false;
        }
        boolean loaded = chunk.tryFillWithAscii(prepared, start, end);
        chunksUntilAscii = loaded ? 0 : CHUNKS_AFTER_OTHER_TEXT;
        return loaded;
    }

    private void encode(int start, int end) {
        try {
            for (int i = start; i < end && !chunk.isFull(); i++) {
                writer.accept(chunk.buffer(), prepared.get(i));
                chunk.endKey();
            }
        } catch (RuntimeException refusal) {
            // The chunk ends before the refused key, which fails again when its own turn comes.
            if (chunk.size() == 0) {
                throw refusal;
            }
        }
    }
}
