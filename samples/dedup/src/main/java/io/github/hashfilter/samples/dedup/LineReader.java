package io.github.hashfilter.samples.dedup;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Splits an input into numbered lines of bounded length, at LF or CRLF. */
final class LineReader {
    /** What a CR with no LF after it means. */
    enum LoneCr {
        DATA,
        LINE_END,
        /** A line end if the first line ends so, as in Excel's "CSV (Macintosh)"; otherwise data. */
        AS_FIRST_LINE
    }

    private final Input input;
    private final Decoder decoder;
    private final int maxMebibytes;
    private final char[] chars = new char[Decoder.BUFFER_SIZE];
    private final StringBuilder line = new StringBuilder();
    private LoneCr loneCr;
    private int position;
    private int limit;
    private long number;
    private String ending = "";

    LineReader(Input input, @Nullable Charset encoding, LoneCr loneCr, int maxMebibytes) {
        this.input = input;
        this.decoder = new Decoder(input, encoding);
        this.loneCr = loneCr;
        this.maxMebibytes = maxMebibytes;
    }

    /** The next line without its ending, or null at the end of the input. */
    @Nullable
    String next() {
        number++;
        line.setLength(0);
        while (hasChar()) {
            int start = position;
            while (position < limit && chars[position] != '\n' && chars[position] != '\r') {
                position++;
            }
            if (line.isEmpty() && position < limit && chars[position] == '\n') {
                return endLine(new String(chars, start, position++ - start), "\n");
            }
            line.append(chars, start, position - start);
            // A character takes at least one byte.
            if (line.length() > maxMebibytes << 20) {
                String hint = line.indexOf("\r") < 0 ? "" : "; a lone CR does not end a line";
                throw input.faultAt(number, "the line is longer than the limit of " + maxMebibytes + " MiB" + hint);
            }
            if (position == limit) {
                continue;
            }
            if (chars[position++] == '\n') {
                return endLine(line.toString(), "\n");
            }
            if (hasChar() && chars[position] == '\n') {
                position++;
                return endLine(line.toString(), "\r\n");
            }
            if (loneCr != LoneCr.DATA) {
                loneCr = LoneCr.LINE_END;
                return endLine(line.toString(), "\r");
            }
            line.append('\r');
        }
        return line.isEmpty() ? null : endLine(line.toString(), "");
    }

    /** The number of the last line read, from 1. */
    long number() {
        return number;
    }

    /** What ended the last line read. */
    String ending() {
        return ending;
    }

    private String endLine(String text, String ending) {
        this.ending = ending;
        if (loneCr == LoneCr.AS_FIRST_LINE) {
            loneCr = LoneCr.DATA;
        }
        return text;
    }

    private boolean hasChar() {
        if (position == limit) {
            limit = decoder.read(chars, number);
            position = 0;
        }
        return position < limit;
    }
}
