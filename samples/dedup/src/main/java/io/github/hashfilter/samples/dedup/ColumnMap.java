package io.github.hashfilter.samples.dedup;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Puts one file's cells under the header of the output, by name. Columns of one name, or of none, are matched in their
 * order.
 */
final class ColumnMap {
    private final Input input;
    private final int width;
    private final char separator;
    /** For each of the file's columns, its place in the output, or -1 for an unnamed one that has none. */
    private final int[] places;

    private final boolean sameLayout;
    private final StringWriter text = new StringWriter();
    private final CsvWriter writer;

    ColumnMap(Input input, Header from, Header to) {
        this.input = input;
        this.width = to.names.size();
        this.separator = to.separator;
        this.places = new int[from.names.size()];
        this.sameLayout = from.separator == to.separator && from.names.equals(to.names);
        this.writer = CsvWriter.builder()
                .fieldSeparator(to.separator == RawRecord.NO_SEPARATOR ? ',' : to.separator)
                .lineDelimiter(LineDelimiter.LF)
                .bufferSize(0)
                .build(text);
        List<@Nullable String> free = new ArrayList<>(to.names);
        for (int column = 0; column < places.length; column++) {
            String name = from.names.get(column);
            places[column] = free.indexOf(name);
            if (places[column] >= 0) {
                free.set(places[column], null);
            } else if (!name.isEmpty()) {
                throw input.faultAt(
                        from.record.line(),
                        "column " + Header.quote(from.columns.get(column)) + " has no place under the header "
                                + to.listColumns() + "; give the file with the most columns first");
            }
        }
    }

    /** The record as it is written to an output whose quotes are read in the given way. */
    String textOf(RawRecord record, List<String> cells, Quotes quotes) {
        if (sameLayout && (record.quotes() == quotes || !RawRecord.opensQuote(record.text(), separator))) {
            return record.text();
        }
        List<String> placed = sameLayout ? cells : place(record, cells);
        if (quotes == Quotes.TEXT) {
            return joinUnquoted(record, placed);
        }
        text.getBuffer().setLength(0);
        writer.writeRecord(placed);
        return text.getBuffer().substring(0, text.getBuffer().length() - 1);
    }

    private String joinUnquoted(RawRecord record, List<String> cells) {
        for (String cell : cells) {
            if (cell.indexOf(separator) >= 0 || cell.indexOf('\n') >= 0) {
                throw input.faultAt(
                        record.line(),
                        "the cell " + Header.quote(cell)
                                + " needs quotes, but the output's quotes are just text; give this file first");
            }
        }
        return String.join(String.valueOf(separator), cells);
    }

    private List<String> place(RawRecord record, List<String> cells) {
        List<String> placed = new ArrayList<>(Collections.nCopies(width, ""));
        for (int column = 0; column < cells.size(); column++) {
            String cell = cells.get(column);
            if (column < places.length && places[column] >= 0) {
                placed.set(places[column], cell);
            } else if (!cell.isEmpty()) {
                throw input.faultAt(
                        record.line(),
                        "cell " + (column + 1) + ", " + Header.quote(cell) + ", has no column name to be placed by");
            }
        }
        return placed;
    }
}
