package io.github.hashfilter.samples.dedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/** A way to read an input as rows. */
interface Format {
    /** The library's limit on a key. Checking it here lets the message name the file and the line. */
    int MAX_KEY_MEBIBYTES = 1;

    /** The rows to deduplicate. */
    Flux<Row> rows(Input input);

    /** The rows of an exclude file, of which only the keys matter. */
    default Flux<Row> knownRows(Input input) {
        return rows(input);
    }

    /** How many rows were passed over as titles so far. */
    default int titleRows() {
        return 0;
    }

    /** How many lines held a CR so far. A file whose lines all end in CR is one such line. */
    default long linesWithCr() {
        return 0;
    }

    /** Reads an open input. */
    interface RowReader {
        /** The next row, or null at the end. */
        @Nullable
        Row next();
    }

    static Flux<Row> read(Input input, Supplier<RowReader> start) {
        return Flux.using(
                () -> {
                    input.open();
                    return input;
                },
                opened -> generate(input, reading(input, start)),
                Input::close);
    }

    /** {@code generate} gives its rows from within {@code request}, which is what lets the filter work in chunks. */
    private static Flux<Row> generate(Input input, RowReader reader) {
        Supplier<@Nullable Row> next = reader::next;
        return Flux.generate(sink -> {
            Row row = reading(input, next);
            if (row == null) {
                sink.complete();
            } else {
                sink.next(row);
            }
        });
    }

    private static <T extends @Nullable Object> T reading(Input input, Supplier<T> step) {
        try {
            return step.get();
        } catch (DedupException fault) {
            throw input.causeOf(fault);
        }
    }

    static String checkKey(String key, Input input, long line) {
        int maxBytes = MAX_KEY_MEBIBYTES << 20;
        if (key.length() > maxBytes / 3 && key.getBytes(UTF_8).length > maxBytes) {
            throw input.faultAt(line, "the key is longer than the limit of " + MAX_KEY_MEBIBYTES + " MiB");
        }
        return key;
    }
}
