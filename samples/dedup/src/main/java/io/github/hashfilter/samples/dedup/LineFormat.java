package io.github.hashfilter.samples.dedup;

import io.github.hashfilter.samples.dedup.LineReader.LoneCr;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/** Each line is a row, and its own key. */
final class LineFormat implements Format {
    private final @Nullable Charset encoding;
    private long linesWithCr;

    LineFormat(@Nullable Charset encoding) {
        this.encoding = encoding;
    }

    @Override
    public Flux<Row> rows(Input input) {
        return Format.read(input, () -> {
            LineReader lines = new LineReader(input, encoding, LoneCr.DATA, MAX_KEY_MEBIBYTES);
            return () -> {
                String line = lines.next();
                if (line == null) {
                    return null;
                }
                linesWithCr += line.indexOf('\r') < 0 ? 0 : 1;
                return new Row(Format.checkKey(line, input, lines.number()), line);
            };
        });
    }

    @Override
    public long linesWithCr() {
        return linesWithCr;
    }
}
