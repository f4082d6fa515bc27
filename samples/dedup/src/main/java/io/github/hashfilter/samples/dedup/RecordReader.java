package io.github.hashfilter.samples.dedup;

import io.github.hashfilter.samples.dedup.LineReader.LoneCr;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * Finds where each CSV record ends; FastCSV then splits it. Left to itself, FastCSV would take the rest of the file for
 * the cell of an unclosed quote, and needs to know the separator before the header is found.
 */
final class RecordReader {
    private static final int MAX_MEBIBYTES = 8;
    /** FastCSV's own limit. */
    private static final int MAX_CELLS = 16_384;

    final LineBuffer lines;

    private final Input input;
    private @Nullable RawRecord unread;
    private boolean padded;

    RecordReader(Input input, @Nullable Charset encoding) {
        this.input = input;
        this.lines = new LineBuffer(input, new LineReader(input, encoding, LoneCr.AS_FIRST_LINE, MAX_MEBIBYTES));
    }

    /** The next record, in which any of {@code separators} ends a cell, or null at the end of the input. */
    @Nullable
    RawRecord next(String separators, Quotes quotes) {
        RawRecord again = unread;
        if (again != null) {
            unread = null;
            return again;
        }
        String line = lines.next();
        if (line == null) {
            return null;
        }
        long start = lines.number();
        boolean plain = line.length() < MAX_CELLS && line.indexOf('"') < 0 && line.indexOf('\r') < 0;
        return new RawRecord(plain || quotes == Quotes.TEXT ? line : complete(line, separators), start, quotes);
    }

    void unread(RawRecord record) {
        unread = record;
    }

    /** From now on a quote opens a cell even after spaces, which are dropped. */
    void allowPadding() {
        padded = true;
    }

    DedupException badQuote(long line, String problem) {
        return input.faultAt(line, problem + "; if quotes are just text, give --quotes text");
    }

    private static void dropSpacesBeforeQuote(StringBuilder text, int start) {
        int end = start;
        while (end < text.length() && text.charAt(end) == ' ') {
            end++;
        }
        if (end < text.length() && text.charAt(end) == '"') {
            text.delete(start, end);
        }
    }

    private String complete(String firstLine, String separators) {
        StringBuilder text = new StringBuilder(firstLine);
        int start = 0;
        for (int cells = 1; cells <= MAX_CELLS; cells++) {
            if (padded) {
                dropSpacesBeforeQuote(text, start);
            }
            boolean quoted = start < text.length() && text.charAt(start) == '"';
            int end = quoted ? passQuotes(text, start) : start;
            boolean hasCr = false;
            while (end < text.length() && separators.indexOf(text.charAt(end)) < 0) {
                hasCr |= text.charAt(end++) == '\r';
            }
            if (hasCr) {
                // Outside quotes, FastCSV and most other readers would end the record here.
                if (quoted) {
                    throw input.faultAt(lines.number(), "a carriage return follows a closing quote");
                }
                String cell = '"' + text.substring(start, end).replace("\"", "\"\"") + '"';
                text.replace(start, end, cell);
                end = start + cell.length();
            }
            if (end == text.length()) {
                return text.toString();
            }
            start = end + 1;
        }
        throw input.faultAt(lines.number(), "the row has more than the limit of " + MAX_CELLS + " cells");
    }

    /** Appends lines until the quote at {@code open} is closed, and returns the index after the closing one. */
    private int passQuotes(StringBuilder text, int open) {
        long openedOn = lines.number();
        int from = open + 1;
        while (true) {
            int quote = text.indexOf("\"", from);
            if (quote < 0) {
                from = text.length();
                text.append(lines.ending());
                String line = lines.next();
                if (line == null) {
                    throw badQuote(openedOn, "a quote opens here and is never closed");
                }
                if (text.append(line).length() > MAX_MEBIBYTES << 20) {
                    throw badQuote(openedOn, "a quote opens here and is not closed within " + MAX_MEBIBYTES + " MiB");
                }
            } else if (quote + 1 < text.length() && text.charAt(quote + 1) == '"') {
                from = quote + 2;
            } else {
                return quote + 1;
            }
        }
    }
}
