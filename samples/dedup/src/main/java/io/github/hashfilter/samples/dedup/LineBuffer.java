package io.github.hashfilter.samples.dedup;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The lines of a CSV file, which can be read again from a mark, up to and including a fault. */
final class LineBuffer {
    record Line(String text, String ending, long number) {}

    private final Input input;
    private final LineReader lines;
    private final Deque<Line> taken = new ArrayDeque<>();
    private final Deque<Line> ahead = new ArrayDeque<>();
    private Line last = new Line("", "", 0);
    private @Nullable DedupException fault;

    LineBuffer(Input input, LineReader lines) {
        this.input = input;
        this.lines = lines;
    }

    /** The next line without its ending, or null at the end of the input. */
    @Nullable
    String next() {
        Line line = ahead.isEmpty() ? read() : ahead.removeFirst();
        if (line == null) {
            return null;
        }
        taken.addLast(line);
        last = line;
        return line.text();
    }

    long number() {
        return last.number();
    }

    String ending() {
        return last.ending();
    }

    void mark() {
        taken.clear();
    }

    List<String> sinceMark() {
        return taken.stream().map(Line::text).toList();
    }

    void reset() {
        while (!taken.isEmpty()) {
            ahead.addFirst(taken.removeLast());
        }
    }

    private @Nullable Line read() {
        if (fault != null) {
            throw fault;
        }
        try {
            String text = lines.next();
            if (text != null && text.indexOf('\0') >= 0) {
                throw input.faultAt(
                        lines.number(),
                        "a NUL character is not CSV text; for UTF-16, give --encoding UTF-16LE or UTF-16BE");
            }
            return text == null ? null : new Line(text, lines.ending(), lines.number());
        } catch (DedupException e) {
            fault = e;
            throw e;
        }
    }
}
