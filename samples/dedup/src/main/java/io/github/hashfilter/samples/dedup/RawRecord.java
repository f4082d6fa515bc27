package io.github.hashfilter.samples.dedup;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text of one CSV record, the line on which it starts, and how its quotes are read. */
record RawRecord(String text, long line, Quotes quotes) {
    /** The separator of a file with one column. No record holds a NUL, so it splits nothing. */
    static final char NO_SEPARATOR = '\0';

    RawRecord with(Quotes reading) {
        return new RawRecord(text, line, reading);
    }

    /** Whether any cell starts with a quote. If none does, both readings are the same. */
    static boolean opensQuote(String text, char separator) {
        for (int at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) {
            if (at == 0 || text.charAt(at - 1) == separator) {
                return true;
            }
        }
        return false;
    }

    static List<String> split(String line, char separator) {
        return List.of(line.split(Pattern.quote(String.valueOf(separator)), -1));
    }

    /** The cells, or null if something other than the separator follows a closing quote. */
    @Nullable
    List<String> cells(char separator) {
        if (text.isEmpty()) {
            return List.of();
        }
        if (quotes == Quotes.TEXT) {
            return split(text, separator);
        }
        try {
            return CsvReader.builder()
                    .fieldSeparator(separator)
                    .skipEmptyLines(false)
                    .ofSingleCsvRecord(text)
                    .getFields();
        } catch (CsvParseException e) {
            return null;
        }
    }
}
