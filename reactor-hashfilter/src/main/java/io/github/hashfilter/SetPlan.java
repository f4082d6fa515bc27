package io.github.hashfilter;

import io.github.hashfilter.internal.expiry.Retention;
import io.github.hashfilter.internal.expiry.StampedStore;
import io.github.hashfilter.internal.file.SetFile;
import io.github.hashfilter.internal.store.KeyStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongSupplier;

/** Makes the set that a {@link KeySet.Builder} describes, on the cheapest store that can keep its bounds. */
record SetPlan<K>(KeyCodec<K> codec, long expectedSize, Retention retention, long memoryLimit, LongSupplier clock) {
    CompactKeySet<K> inMemory() {
        if (retention.forgets() || memoryLimit != Retention.NONE) {
            return new CompactKeySet<>(codec, stampedStore());
        }
        KeyStore store = new KeyStore();
        store.reserve(expectedSize);
        return new CompactKeySet<>(codec, store);
    }

    DurableKeySet<K> inFile(Path file, long flushMillis) throws IOException {
        FileKeySet.checkMayBlock("open()");
        StampedStore store = stampedStore();
        return new FileKeySet<>(codec, store, SetFile.open(file, codec.name(), store, flushMillis));
    }

    private StampedStore stampedStore() {
        StampedStore store = new StampedStore(retention, clock, memoryLimit);
        store.reserve(Math.min(expectedSize, retention.maximumSize()));
        return store;
    }
}
