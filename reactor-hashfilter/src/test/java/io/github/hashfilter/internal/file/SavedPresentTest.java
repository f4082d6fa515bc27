package io.github.hashfilter.internal.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.store.Stamps;
import org.junit.jupiter.api.Test;

class SavedPresentTest {
    private final SavedPresent present = new SavedPresent();

    private void key(int type, long number, long firstSeen, long lastSeen) {
        Stamps stamps = new Stamps();
        stamps.number = number;
        stamps.firstSeen = firstSeen;
        stamps.lastSeen = lastSeen;
        byte[] frame = new byte[5 + Stamps.bytes(type)];
        stamps.write(type, frame, 5);
        present.key(type, frame, 2, 3);
    }

    @Test
    void itIsNoEarlierThanAnyKeysStamps() {
        key(Stamps.NUMBER, 7, 0, 0);
        assertThat(present.time).isEqualTo(Long.MIN_VALUE);
        key(Stamps.FIRST_SEEN, 0, 10, 0);
        assertThat(present.time).isEqualTo(10);
        key(Stamps.ALL, 8, 5, 20);
        assertThat(present.time).isEqualTo(20);
        key(Stamps.FIRST_SEEN, 0, 30, 0);
        present.present(25, 6, 0);
        assertThat(present.time).isEqualTo(30);
        assertThat(present.insertions).isEqualTo(8);
    }
}
