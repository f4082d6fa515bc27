package io.github.hashfilter.internal.file;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;

/**
 * Inserts consecutive numbers until it is killed or fails, and prints the last one after each flush. Only the last
 * {@link #BOUND} stay in the set, so the file is compacted again and again.
 */
final class SetWriterProcess {
    static final int BOUND = 40_000;
    static final int BATCH = 5_000;

    /** How the old numbers leave the set. */
    enum Kind {
        /** The process removes them, and the file has format 1. */
        PLAIN,
        /** The set forgets them, and the file has format 2. */
        FORGETTING;

        DurableKeySet<Long> open(Path file) throws IOException {
            KeySet.Builder<Long> builder = KeySet.builder(KeyCodec.longs()).flushInterval(Duration.ofMillis(2));
            return (this == PLAIN ? builder : builder.maximumSize(BOUND)).open(file);
        }
    }

    private SetWriterProcess() {}

    public static void main(String[] args) {
        Kind kind = Kind.valueOf(args[1]);
        try (DurableKeySet<Long> set = kind.open(Path.of(args[0]))) {
            long last = set.stream().max(Long::compare).orElse(0L);
            // The stream fails once nobody reads it, so the process cannot outlive its test.
            while (!System.out.checkError()) {
                for (int i = 0; i < BATCH; i++) {
                    last++;
                    if (kind == Kind.PLAIN) {
                        set.remove(last - BOUND);
                    }
                    set.insert(last);
                }
                set.flush();
                System.out.println(last);
            }
        } catch (IOException | UncheckedIOException failure) {
            System.out.println(failure.getMessage());
        }
    }
}
