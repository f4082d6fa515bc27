package io.github.hashfilter;

import io.github.hashfilter.internal.expiry.Horizon;
import io.github.hashfilter.internal.expiry.Retention;
import io.github.hashfilter.internal.expiry.StampedStore;
import io.github.hashfilter.internal.file.SetFile;
import io.github.hashfilter.internal.store.InlineFormat;
import io.github.hashfilter.internal.store.PlainStore;
import io.github.hashfilter.internal.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongSupplier;

/** Makes the set that a {@link KeySet.Builder} describes, on the cheapest store that can keep its bounds. */
record SetPlan<K>(KeyCodec<K> codec, long expectedSize, Retention retention, long memoryLimit, LongSupplier clock) {
    CompactKeySet<K> inMemory() {
        return new CompactKeySet<>(codec, store(new Horizon(retention, clock)));
    }

    DurableKeySet<K> inFile(Path file, long flushMillis) throws IOException {
        FileKeySet.checkMayBlock("open()");
        Horizon horizon = new Horizon(retention, clock);
        Store store = store(horizon);
        return new FileKeySet<>(codec, store, SetFile.open(file, codec.name(), store, horizon, flushMillis));
    }

    private Store store(Horizon horizon) {
        Store store = retention.forgets() || memoryLimit != Retention.NONE
                ? new StampedStore(horizon, memoryLimit)
                : new PlainStore(inlineFormat());
        store.reserve(Math.min(expectedSize, retention.maximumSize()));
        return store;
    }

    private InlineFormat inlineFormat() {
        if (codec == Codec.STRINGS) {
            return InlineFormat.UUID_TEXT;
        }
        if (codec == Codec.LONGS) {
            return InlineFormat.EIGHT_BYTES;
        }
        return codec == Codec.UUIDS ? InlineFormat.SIXTEEN_BYTES : InlineFormat.NONE;
    }
}
