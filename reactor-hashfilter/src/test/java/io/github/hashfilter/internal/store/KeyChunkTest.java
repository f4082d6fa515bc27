package io.github.hashfilter.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeyChunkTest {
    @Test
    void anEmptiedChunkKeepsNothingOfAClearedStore() {
        KeyStore store = new KeyStore(2_000, 2);
        KeyChunk chunk = new KeyChunk(store);
        chunk.reset(1);
        assertThat(chunk.tryFillWithAscii(List.of("a"), 0, 1)).isTrue();
        chunk.warm(true);
        assertThat(chunk.insert(0)).isTrue();
        chunk.warm(false);
        List<WeakReference<?>> parts = partsOf(store.tableOf(chunk.hashOf(0)));

        chunk.reset(0);
        store.clear();
        System.gc();

        assertThat(parts).allMatch(part -> part.refersTo(null));
        assertThat(chunk.size()).isZero();
    }

    private static List<WeakReference<?>> partsOf(Table table) {
        return List.of(
                new WeakReference<>(table),
                new WeakReference<>(table.segments[0]),
                new WeakReference<>(table.pages.pageOf(0)));
    }
}
