package io.github.hashfilter.internal.store.expiry;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.store.Keys;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.table.KeyPages;
import org.junit.jupiter.api.Test;

class RecordLogTest {
    private final RecordLog log = new RecordLog(0);

    private int appendInNewPage(int keyLength) {
        log.addPage(log.recordBytes(keyLength));
        return log.append(Keys.of(new byte[keyLength]), new Stamps());
    }

    @Test
    void passesOverAndFreesAPageThatWasNeverWritten() {
        appendInNewPage(1);
        log.addPage(10);
        int last = appendInNewPage(20);
        log.dropHead(1, true);
        assertThat(log.head).isEqualTo(last);
        assertThat(log.pages.memoryBytes()).isEqualTo(log.recordBytes(20) + 3 * KeyPages.PAGE_OVERHEAD);
    }

    @Test
    void aNewPageFreesTheLastOnceThatHasNoRecords() {
        log.supersede(appendInNewPage(1_000), 1_000);
        log.dropHead(1_000, false);
        assertThat(log.supersededBytes).isZero();
        appendInNewPage(1);
        assertThat(log.pages.memoryBytes()).isLessThan(1_000);
    }

    @Test
    void pageNumbersAreReusedBeforeTheyRunFarAhead() {
        appendInNewPage(1);
        for (int i = 0; i < 20; i++) {
            assertThat(log.needsRebase()).isEqualTo(KeyPages.pageNumber(log.head) > 16);
            appendInNewPage(1);
            log.dropHead(1, true);
        }
        assertThat(log.needsRebase()).isTrue();
        log.rebase();
        assertThat(KeyPages.pageNumber(log.head)).isZero();
    }
}
