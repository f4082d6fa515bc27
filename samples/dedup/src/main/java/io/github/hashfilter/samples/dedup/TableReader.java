package io.github.hashfilter.samples.dedup;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records below a header, and finds out what their quotes mean.
 *
 * <p>With tabs or pipes, some programs quote cells and others never do. The first record that fits only one reading
 * settles it for the file. Until then records are read as quoted, which is harmless while both readings give the same
 * rows and keys. At the first record where they do not, a file is surveyed for the answer. If there is none, as in a
 * pipe, a quoted key is taken as quoted, and anything else in doubt is refused. So is a later record that proves the
 * guess wrong.
 */
final class TableReader {
    /** One record and its cells. */
    record Cells(RawRecord record, List<String> values) {}

    /** What a record that is valid as quoted says of its file. */
    private enum Sign {
        NONE,
        QUOTED,
        QUOTED_KEY,
        OTHER_ROWS
    }

    private static final String EITHER = "give --quotes text if quotes are just text, or else --quotes csv";

    private final Input input;
    private final RecordReader records;
    private final char separator;
    private final String separators;
    private final int width;
    private final Function<List<String>, @Nullable String> keyOf;
    private @Nullable Quotes quotes;
    private boolean surveyed;
    private long firstQuotedKey;

    TableReader(
            Input input,
            RecordReader records,
            Header header,
            @Nullable Quotes given,
            Function<List<String>, @Nullable String> keyOf) {
        this.input = input;
        this.records = records;
        this.separator = header.separator;
        this.separators = String.valueOf(separator);
        this.width = header.columns.size();
        this.keyOf = keyOf;
        boolean mayBeText = given == null && Quotes.varyWith(separator);
        this.quotes = mayBeText && header.record.quotes() == Quotes.CSV ? null : header.record.quotes();
        if (header.isPadded()) {
            records.allowPadding();
        }
    }

    /** The next record, or null at the end. {@code survey} gives the {@link #survey} of a copy of the input. */
    @Nullable
    Cells next(Supplier<@Nullable Quotes> survey) {
        records.lines.mark();
        Cells cells = quotes == null ? readUnsettled() : read(quotes);
        if (cells == null || quotes != null) {
            return cells;
        }
        Sign sign = signOf(cells);
        if (sign == Sign.NONE) {
            return cells;
        }
        if (sign == Sign.QUOTED) {
            quotes = Quotes.CSV;
        } else if (!surveyed) {
            surveyed = true;
            quotes = survey.get();
        }
        if (quotes != null) {
            records.lines.reset();
            return read(quotes);
        }
        if (sign == Sign.OTHER_ROWS) {
            throw input.faultAt(
                    cells.record().line(), "a quote here may be text, or may join cells or lines into one; " + EITHER);
        }
        if (firstQuotedKey == 0) {
            firstQuotedKey = cells.record().line();
        }
        return cells;
    }

    /** Reads on until a record settles what quotes mean. Returns null if none does. */
    @Nullable
    Quotes survey() {
        while (quotes == null) {
            records.lines.mark();
            Cells cells = readUnsettled();
            if (cells == null) {
                break;
            }
            if (quotes == null && signOf(cells) == Sign.QUOTED) {
                quotes = Quotes.CSV;
            }
        }
        return quotes;
    }

    private @Nullable Cells readUnsettled() {
        try {
            return read(Quotes.CSV);
        } catch (DedupException notQuoted) {
            List<String> lines = filledLines();
            // A second line with no separator is more likely the rest of a broken quoted cell than a row.
            if (lines.isEmpty()
                    || !RawRecord.opensQuote(lines.getFirst(), separator)
                    || (lines.size() > 1 && lines.get(1).indexOf(separator) < 0)) {
                throw notQuoted;
            }
        }
        records.lines.reset();
        quotes = Quotes.TEXT;
        Cells cells = read(quotes);
        if (firstQuotedKey > 0) {
            throw input.faultAt(
                    records.lines.number(),
                    "a quote here is just text, but the key in line " + firstQuotedKey
                            + " was read without its quotes, so rows may be missing; run again with --quotes text");
        }
        return cells;
    }

    private @Nullable Cells read(Quotes reading) {
        RawRecord record = records.next(separators, reading);
        if (record == null) {
            return null;
        }
        List<String> values = record.cells(separator);
        if (values == null) {
            throw records.badQuote(
                    record.line(), "text follows a closing quote; a quote is unclosed, or should be doubled");
        }
        return new Cells(record, values);
    }

    private Sign signOf(Cells quoted) {
        if (quoted.record().text().indexOf('"') < 0) {
            return Sign.NONE;
        }
        List<String> lines = filledLines();
        if (!RawRecord.opensQuote(lines.getFirst(), separator)) {
            return Sign.NONE;
        }
        boolean holdsSeparator = quoted.values().stream().anyMatch(cell -> cell.indexOf(separator) >= 0);
        if (lines.size() > 1) {
            boolean fullRows = lines.stream().allMatch(line -> split(line).size() == width);
            boolean unevenRows = holdsSeparator
                    && split(lines.getLast()).size() > 1
                    && lines.stream().allMatch(this::fitsHeader);
            return fullRows || unevenRows ? Sign.OTHER_ROWS : Sign.QUOTED;
        }
        List<String> asText = split(lines.getFirst());
        boolean sameKey = Objects.equals(keyOf.apply(asText), keyOf.apply(quoted.values()));
        if (holdsSeparator && asText.size() > width && quoted.values().size() <= width) {
            return Sign.QUOTED;
        }
        if (holdsSeparator && asText.size() == width && !sameKey) {
            return Sign.OTHER_ROWS;
        }
        if (hasDoubledQuote(asText, quoted.values())) {
            return Sign.QUOTED;
        }
        return sameKey ? Sign.NONE : Sign.QUOTED_KEY;
    }

    private static boolean hasDoubledQuote(List<String> asText, List<String> unquoted) {
        return unquoted.stream()
                .anyMatch(cell -> cell.contains("\"") && asText.contains('"' + cell.replace("\"", "\"\"") + '"'));
    }

    private boolean fitsHeader(String line) {
        return split(line).stream().skip(width).allMatch(String::isBlank);
    }

    private List<String> filledLines() {
        return records.lines.sinceMark().stream()
                .filter(line -> !line.isBlank())
                .toList();
    }

    private List<String> split(String line) {
        return RawRecord.split(line, separator);
    }
}
