package io.github.hashfilter.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.RecordTable;
import io.github.hashfilter.internal.table.Table;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class KeyChunkTest {
    @Test
    void anEmptiedChunkKeepsNothingOfAClearedStore() {
        Store store = new Store(InlineFormat.UUID_TEXT);
        KeyChunk chunk = new KeyChunk(store);
        chunk.reset(2);
        assertThat(chunk.tryFillWithAscii(List.of("a", new UUID(1, 2).toString()), 0, 2))
                .isTrue();
        chunk.prefetch(true);
        assertThat(chunk.insert(0)).isTrue();
        assertThat(chunk.insert(1)).isTrue();
        chunk.prefetch(false);
        List<WeakReference<?>> parts =
                partsOf((RecordTable) store.records.tables()[0], store.inline.tables()[0]);

        chunk.reset(0);
        store.clear();
        System.gc();

        assertThat(parts).allMatch(part -> part.refersTo(null));
        assertThat(chunk.size()).isZero();
    }

    private static List<WeakReference<?>> partsOf(RecordTable table, Table inline) {
        return List.of(
                new WeakReference<>(inline),
                new WeakReference<>(inline.segments[0]),
                new WeakReference<>(table),
                new WeakReference<>(table.segments[0]),
                new WeakReference<>(table.pages.pageOf(0)));
    }
}
