package io.github.hashfilter.internal.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.github.hashfilter.internal.store.Keys;
import org.junit.jupiter.api.Test;

class KeyPagesTest {
    private static final int MAX_PAGES = 1 << 14;

    private final KeyPages pages = new KeyPages();

    /** The last pages have negative references. */
    @Test
    void refusesAPageBeyondTheLastAndKeepsItsKeysAsTheTableGrows() {
        EncodedKey key = Keys.of(new byte[] {7});
        key.hash = RecordTable.tagged(0);
        byte[] page = new byte[KeyPages.recordBytes(key.length)];
        KeyPages.write(page, 0, key);
        for (int i = 1; i < MAX_PAGES; i++) {
            pages.addPage(new byte[0]);
        }
        Table table = new RecordTable(8, pages, this);
        table.add(RecordTable.slotOf(key.hash, pages.addPage(page)), 0);

        assertThatIllegalStateException().isThrownBy(() -> pages.addPage(page)).withMessageContaining("4 GiB");
        Table grown = table.rebuilt(16);
        assertThat(grown.find(grown.segmentOf(key.hash), key)).isNotNegative();
    }

    @Test
    void accountsForEachPageWithItsHeaderAndForTheIndex() {
        pages.addPage(new byte[100]);
        assertThat(pages.memoryBytes()).isEqualTo(100 + KeyPages.PAGE_OVERHEAD);

        Table table = new RecordTable(100_000, pages, this);
        long arrays = Long.BYTES * table.capacity() + 16L * table.segments.length;
        assertThat(table.memoryBytes() - pages.memoryBytes())
                .isBetween(arrays, arrays + 16L * table.segments.length + 32);
    }

    @Test
    void keysThatDifferInAnyOneByteAreToldApart() {
        for (int length = 1; length <= 40; length++) {
            byte[] key = new byte[length];
            byte[] page = new byte[KeyPages.recordBytes(length)];
            KeyPages.write(page, 0, Keys.of(key));
            assertThat(KeyPages.holds(page, 0, Keys.of(key))).isTrue();
            for (int at = 0; at < length; at++) {
                byte[] other = key.clone();
                other[at] = 1;
                assertThat(KeyPages.holds(page, 0, Keys.of(other)))
                        .as("byte %d of %d", at, length)
                        .isFalse();
            }
        }
    }
}
