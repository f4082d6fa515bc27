package io.github.hashfilter.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import org.junit.jupiter.api.Test;

class KeyPagesTest {
    private static final int MAX_PAGES = 1 << 14;

    private final KeyPages pages = new KeyPages();

    /** The last pages have negative references. */
    @Test
    void refusesAPageBeyondTheLastAndKeepsItsKeysAsTheTableGrows() {
        byte[] key = {7};
        byte[] page = new byte[KeyPages.recordBytes(key.length)];
        KeyPages.write(page, 0, key, 0, key.length);
        for (int i = 1; i < MAX_PAGES; i++) {
            pages.addPage(new byte[0]);
        }
        Table table = new Table(8, pages, this);
        table.add(1, pages.addPage(page));

        assertThatIllegalStateException().isThrownBy(() -> pages.addPage(page)).withMessageContaining("4 GiB");
        Table grown = new Table(16, pages, this);
        table.copyTo(grown, Integer::toUnsignedLong);
        assertThat(grown.contains(1, key, 0, key.length)).isTrue();
    }

    @Test
    void accountsForEachPageWithItsHeaderAndForTheIndex() {
        pages.addPage(new byte[100]);
        assertThat(pages.memoryBytes()).isEqualTo(100 + KeyPages.PAGE_OVERHEAD);

        Table table = new Table(100_000, pages, this);
        long arrays = Long.BYTES * table.capacity() + 16L * table.segments.length;
        assertThat(table.memoryBytes() - pages.memoryBytes()).isBetween(arrays, arrays + 100);
    }

    @Test
    void keysThatDifferInAnyOneByteAreToldApart() {
        for (int length = 1; length <= 40; length++) {
            byte[] key = new byte[length];
            byte[] page = new byte[KeyPages.recordBytes(length)];
            KeyPages.write(page, 0, key, 0, length);
            assertThat(KeyPages.holds(page, 0, key, 0, length)).isTrue();
            for (int at = 0; at < length; at++) {
                byte[] other = key.clone();
                other[at] = 1;
                assertThat(KeyPages.holds(page, 0, other, 0, length))
                        .as("byte %d of %d", at, length)
                        .isFalse();
            }
        }
    }
}
