package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.store.KeyChunk;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.ExpiryPolicy;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import java.io.IOException;

/** Applies a file's records to a store, a chunk at a time. A key that the file's own policy has forgotten stays out. */
final class StoreLoader implements LogReader.Listener {
    private static final int CHUNK_KEYS = 256;

    private final Store store;
    private final StoreClock clock;
    private final StoreClock clockOfFile;
    private final Stamps stamps = new Stamps();
    private final KeyChunk chunk;
    /** For each key of the chunk: its record's type, and where its stamps lie in the frame. */
    private final int[] types = new int[CHUNK_KEYS];

    private final int[] stampsAt = new int[CHUNK_KEYS];
    private byte[] frame = {};

    private StoreLoader(Store store, StoreClock clock, StoreClock clockOfFile) {
        this.store = store;
        this.clock = clock;
        this.clockOfFile = clockOfFile;
        this.chunk = new KeyChunk(store);
        chunk.reset(CHUNK_KEYS);
    }

    /** Where keys can be forgotten it reads the file twice, since only its end says how far the set had come. */
    static void load(LogReader reader, ExpiryPolicy policyOfFile, Store store, StoreClock clock) throws IOException {
        SavedPresent saved = new SavedPresent();
        if (policyOfFile.forgets() || clock.policy.forgets()) {
            reader.read(saved);
            clock.resume(saved.time, saved.offset);
        }
        reader.read(new StoreLoader(store, clock, clock.under(policyOfFile, saved.insertions)));
    }

    @Override
    public void key(int type, byte[] bytes, int keyAt, int length) {
        frame = bytes;
        types[chunk.size()] = type;
        stampsAt[chunk.size()] = keyAt + length;
        chunk.buffer().putBytes(bytes, keyAt, length);
        chunk.endKey();
        if (chunk.size() == CHUNK_KEYS) {
            applyChunk();
        }
    }

    @Override
    public void present(long time, long insertions, long offset) {
        applyChunk();
        clock.reach(insertions);
    }

    @Override
    public void clear() {
        applyChunk();
        store.clear();
    }

    @Override
    public void endFrame() {
        applyChunk();
    }

    private void applyChunk() {
        chunk.prefetch(true);
        for (int i = 0; i < chunk.size(); i++) {
            if (types[i] != FrameBuffer.REMOVE && clockOfFile.keeps(readStamps(types[i], stampsAt[i]))) {
                store.restore(chunk.key(i), stamps);
            } else {
                store.remove(chunk.key(i));
            }
        }
        chunk.reset(CHUNK_KEYS);
    }

    /** A file that was written with other settings may lack some: the other time stands in, or else the present. */
    private Stamps readStamps(int saved, int at) {
        stamps.number = Stamps.UNNUMBERED;
        stamps.read(saved, frame, at);
        if ((saved & Stamps.FIRST_SEEN) == 0) {
            stamps.firstSeen = (saved & Stamps.LAST_SEEN) != 0 ? stamps.lastSeen : clock.time();
        }
        if ((saved & Stamps.LAST_SEEN) == 0) {
            stamps.lastSeen = stamps.firstSeen;
        }
        clock.reach(stamps.number);
        return stamps;
    }
}
