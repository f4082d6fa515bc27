package io.github.hashfilter.samples.dedup;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the header of one CSV file, and with it the separator: the first row that names every key column. */
final class HeaderSearch {
    private static final int MAX_TITLE_ROWS = 20;
    private static final int ROWS_THAT_PROVE_PIPES = 2;
    private static final String PIPE = "|";
    private static final Pattern EXCEL_HINT = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[,;\\s]*");

    private final Input input;
    private final RecordReader records;
    private final List<String> keys;
    private final @Nullable Quotes given;
    private final List<Header> titles = new ArrayList<>();
    private String separators = ",;\t";
    private @Nullable Header pipeHeader;
    private int titlesAbovePipeHeader;

    HeaderSearch(Input input, RecordReader records, List<String> keys, @Nullable Quotes given) {
        this.input = input;
        this.records = records;
        this.keys = keys;
        this.given = given;
    }

    /** Reads up to and including the header. Returns null if the file has only empty rows. */
    @Nullable
    Header find() {
        Header header = null;
        try {
            header = search();
        } catch (DedupException fault) {
            if (pipeHeader == null) {
                throw fault;
            }
        }
        if (header == null && pipeHeader != null) {
            records.lines.reset();
            titles.subList(titlesAbovePipeHeader, titles.size()).clear();
            header = pipeHeader;
        }
        if (header == null && !titles.isEmpty()) {
            throw missingColumn();
        }
        return header == null ? null : checkKeyNames(header);
    }

    /**
     * Titles often hold pipes, so a row split by them is only noted, until rows like it follow or no other is found.
     */
    private @Nullable Header search() {
        Header above = null;
        int rowsLikePipeHeader = 0;
        while (titles.size() <= MAX_TITLE_ROWS && rowsLikePipeHeader < ROWS_THAT_PROVE_PIPES) {
            RawRecord record = nextRecord();
            if (record == null) {
                break;
            }
            Matcher hint = EXCEL_HINT.matcher(record.text());
            if (hint.matches()) {
                separators = hint.group(1);
                continue;
            }
            Header row = bestReading(record, separators);
            if (keysIn(row) == keys.size()) {
                if (above != null && isSameTable(above, row)) {
                    break;
                }
                return row.columns.size() == 1 ? widerHeaderBelow(row) : row;
            }
            Header piped = bestReading(record, PIPE);
            if (pipeHeader != null) {
                rowsLikePipeHeader += piped.columns.size() == pipeHeader.columns.size() ? 1 : 0;
            } else {
                records.lines.mark();
                if (keysIn(piped) == keys.size()
                        && (above == null || !isSameTable(bestReading(above.record, PIPE), piped))) {
                    pipeHeader = piped;
                    titlesAbovePipeHeader = titles.size();
                }
            }
            above = row.namedColumns() == 0 ? null : row;
            if (above != null) {
                titles.add(above);
            }
        }
        return null;
    }

    private @Nullable RawRecord nextRecord() {
        return records.next(separators, given == null ? Quotes.CSV : given);
    }

    /** How many rows with text were passed over. */
    int titleRows() {
        return titles.size();
    }

    private Header bestReading(RawRecord record, String candidates) {
        List<Header> readings = new ArrayList<>();
        for (char separator : (RawRecord.NO_SEPARATOR + candidates).toCharArray()) {
            List<String> cells = record.cells(separator);
            if (cells != null) {
                readings.add(new Header(record, separator, cells));
            } else if (given == null
                    && Quotes.varyWith(separator)
                    && record.text().lines().count() == 1) {
                List<String> asText = RawRecord.split(record.text(), separator);
                if (asText.size() > 1) {
                    readings.add(new Header(record.with(Quotes.TEXT), separator, asText));
                }
            }
        }
        return readings.stream()
                .max(likelihood().thenComparingInt(row -> row.columns.size()))
                .orElseGet(() -> new Header(record, RawRecord.NO_SEPARATOR, List.of(record.text())));
    }

    private Comparator<Header> likelihood() {
        return Comparator.comparingLong(this::keysIn);
    }

    private long keysIn(Header row) {
        return keys.stream().filter(key -> row.indexOf(key) >= 0).count();
    }

    /** Tells a data row that happens to hold a key's name from a header. A title in prose has a space after a comma. */
    private static boolean isSameTable(Header above, Header row) {
        return above.separator == row.separator
                && above.columns.size() == row.columns.size()
                && above.namedColumns() > 1
                && above.namedColumns() >= row.namedColumns()
                && !above.record.text().contains(row.separator + " ");
    }

    /** A lone "Email" may be the title above "name,email". */
    private Header widerHeaderBelow(Header lone) {
        RawRecord next = nextRecord();
        while (next != null && next.text().isBlank()) {
            next = nextRecord();
        }
        if (next != null) {
            Header below = bestReading(next, separators);
            if (below.columns.size() > 1 && keysIn(below) == keys.size()) {
                titles.add(lone);
                return below;
            }
            records.unread(next);
        }
        return lone;
    }

    private Header checkKeyNames(Header header) {
        for (String key : keys) {
            if (Collections.frequency(header.names, Header.nameOf(key)) > 1) {
                throw header.fault(input, "more than one column is named " + Header.quote(key));
            }
        }
        return header;
    }

    private DedupException missingColumn() {
        Header likeliest = titles.stream()
                .flatMap(title -> Stream.of(title, bestReading(title.record, PIPE)))
                .filter(title -> keysIn(title) < keys.size())
                .max(likelihood().thenComparingLong(Header::namedColumns))
                .orElseThrow();
        String missing = keys.stream()
                .filter(key -> likeliest.indexOf(key) < 0)
                .findFirst()
                .orElseThrow();
        return likeliest.fault(input, "no column is named " + Header.quote(missing));
    }
}
