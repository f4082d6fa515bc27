package io.github.hashfilter.internal.file;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.testing.ManualClock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A file that version 0.2.0 wrote with {@link #ownSettings}. At a {@link ManualClock}'s first time it put "cleared" and
 * cleared; put "pushed out", "old", "renewed" and "removed"; and removed the last. Five minutes later it put "renewed"
 * again. Then the clock stepped back a minute, and it put "late" and {@link #ODD}. A torn tail puts "torn".
 */
class Version2FixtureTest {
    private static final String ODD = "\u00e9\ud800";

    private final ManualClock clock = new ManualClock();
    private final long start = clock.millis;

    @TempDir
    Path directory;

    private KeySet.Builder<String> noSettings() {
        return KeySet.builder(KeyCodec.strings()).clock(clock);
    }

    private KeySet.Builder<String> ownSettings() {
        return noSettings().maximumSize(5).expireAfterFirstSeen(ofHours(1)).expireAfterLastSeen(ofMinutes(10));
    }

    /** The time is the clock's, which is a minute behind the set's. */
    private DurableKeySet<String> openAt(Duration time, KeySet.Builder<String> builder) throws IOException {
        Path file = directory.resolve("set");
        try (InputStream in = getClass().getResourceAsStream("/version-2.set")) {
            Files.copy(in, file, StandardCopyOption.REPLACE_EXISTING);
        }
        clock.millis = start + time.toMillis();
        return builder.open(file);
    }

    private List<String> keysAt(Duration time, KeySet.Builder<String> builder) throws IOException {
        try (DurableKeySet<String> set = openAt(time, builder)) {
            return set.toList();
        }
    }

    @Test
    void itsSettingsAndItsClocksOffsetHoldUntilItIsOpened() throws IOException {
        for (KeySet.Builder<String> builder : List.of(ownSettings(), noSettings())) {
            assertThat(keysAt(ofMinutes(9).minusMillis(1), builder))
                    .containsExactlyInAnyOrder("old", "renewed", "late", ODD);
            assertThat(keysAt(ofMinutes(9), builder)).containsExactlyInAnyOrder("renewed", "late", ODD);
            assertThat(keysAt(ofMinutes(14), builder)).isEmpty();
        }
    }

    @Test
    void aRenewedKeyKeepsWhenItWasFirstSeen() throws IOException {
        assertThat(keysAt(ofMinutes(5), noSettings().expireAfterFirstSeen(ofMinutes(6))))
                .containsExactlyInAnyOrder("late", ODD);
    }

    @Test
    void itsCountOfInsertionsGoesOn() throws IOException {
        try (DurableKeySet<String> set = openAt(ofMinutes(4), ownSettings())) {
            set.insert("next");
            assertThat(set.toList()).containsExactlyInAnyOrder("renewed", "late", ODD, "next");
        }
    }
}
