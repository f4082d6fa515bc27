package io.github.hashfilter.internal.file;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;

/** Inserts consecutive numbers until it is killed or fails, and prints the last one after each flush. */
final class SetWriterProcess {
    static final int BOUND = 40_000;
    static final int BATCH = 5_000;

    private SetWriterProcess() {}

    static KeySet.Builder<Long> builder() {
        return KeySet.builder(KeyCodec.longs()).maximumSize(BOUND).flushInterval(Duration.ofMillis(2));
    }

    public static void main(String[] args) {
        try (DurableKeySet<Long> set = builder().open(Path.of(args[0]))) {
            long last = set.stream().max(Long::compare).orElse(0L);
            // The stream fails once nobody reads it, so the process cannot outlive its test.
            while (!System.out.checkError()) {
                for (int i = 0; i < BATCH; i++) {
                    set.insert(++last);
                }
                set.flush();
                System.out.println(last);
            }
        } catch (IOException | UncheckedIOException failure) {
            System.out.println(failure.getMessage());
        }
    }
}
