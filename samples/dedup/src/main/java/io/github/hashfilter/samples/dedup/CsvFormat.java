package io.github.hashfilter.samples.dedup;

import static java.util.Objects.requireNonNullElse;

import io.github.hashfilter.samples.dedup.TableReader.Cells;
import java.nio.charset.Charset;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/** Each CSV record is a row, keyed by some of its cells. The first header met is the header of the output. */
final class CsvFormat implements Format {
    private final List<String> keys;
    private final @Nullable Charset encoding;
    private final @Nullable Quotes givenQuotes;
    private final Consumer<String> headerSink;
    private @Nullable Header outputHeader;
    /** How the output's quotes are to be read. The first file that has any decides. */
    private @Nullable Quotes outputQuotes;

    private int titleRows;

    CsvFormat(List<String> keys, @Nullable Charset encoding, @Nullable Quotes quotes, Consumer<String> headerSink) {
        this.keys = keys;
        this.encoding = encoding;
        this.givenQuotes = quotes;
        this.outputQuotes = quotes;
        this.headerSink = headerSink;
    }

    @Override
    public Flux<Row> rows(Input input) {
        return read(input, header -> {
            if (outputHeader == null) {
                outputHeader = header;
                headerSink.accept(header.record.text());
            }
            char separator = outputHeader.separator;
            Quotes settled = outputQuotes;
            ColumnMap columns = new ColumnMap(input, header, outputHeader);
            return (record, cells) -> {
                Quotes quotes = settled == null && Quotes.varyWith(separator)
                        ? record.quotes()
                        : requireNonNullElse(settled, Quotes.CSV);
                String text = columns.textOf(record, cells, quotes);
                if (settled == null && RawRecord.opensQuote(text, separator)) {
                    outputQuotes = quotes;
                }
                return text;
            };
        });
    }

    @Override
    public Flux<Row> knownRows(Input input) {
        return read(input, header -> (record, cells) -> record.text());
    }

    @Override
    public int titleRows() {
        return titleRows;
    }

    private interface Layout extends BiFunction<RawRecord, List<String>, String> {}

    private Flux<Row> read(Input input, Function<Header, Layout> layoutOf) {
        return Format.read(input, () -> {
            RecordReader records = new RecordReader(input, encoding);
            HeaderSearch search = new HeaderSearch(input, records, keys, givenQuotes);
            Header header = search.find();
            titleRows += search.titleRows();
            return header == null ? () -> null : rowsBelow(header, input, records, layoutOf.apply(header));
        });
    }

    private RowReader rowsBelow(Header header, Input input, RecordReader records, Layout layout) {
        Function<List<String>, @Nullable String> keyOf = keysUnder(header);
        TableReader table = new TableReader(input, records, header, givenQuotes, keyOf);
        Supplier<@Nullable Quotes> survey = () -> survey(input.copy());
        return () -> {
            for (Cells cells = table.next(survey); cells != null; cells = table.next(survey)) {
                if (!cells.values().stream().allMatch(String::isBlank)) {
                    String key = keyOf.apply(cells.values());
                    return new Row(
                            key == null
                                    ? null
                                    : Format.checkKey(key, input, cells.record().line()),
                            layout.apply(cells.record(), cells.values()));
                }
            }
            return null;
        };
    }

    private @Nullable Quotes survey(@Nullable Input copy) {
        if (copy == null) {
            return null;
        }
        copy.open();
        try {
            RecordReader records = new RecordReader(copy, encoding);
            Header header = new HeaderSearch(copy, records, keys, null).find();
            return header == null ? null : new TableReader(copy, records, header, null, keysUnder(header)).survey();
        } catch (DedupException fault) {
            return null; // It is reported in its turn, after the rows before it.
        } finally {
            copy.close();
        }
    }

    private Function<List<String>, @Nullable String> keysUnder(Header header) {
        int[] keyColumns = keys.stream().mapToInt(header::indexOf).toArray();
        boolean padded = header.isPadded();
        return cells -> keyOf(cells, keyColumns, padded);
    }

    /** Joins the key cells with NUL, which no cell can hold, so unequal cells never give one key. */
    private static @Nullable String keyOf(List<String> cells, int[] keyColumns, boolean padded) {
        String[] parts = new String[keyColumns.length];
        boolean empty = true;
        for (int i = 0; i < parts.length; i++) {
            String cell = keyColumns[i] < cells.size() ? cells.get(keyColumns[i]) : "";
            parts[i] = (padded ? cell.stripLeading() : cell).replace("\r\n", "\n");
            empty &= parts[i].isBlank();
        }
        return empty ? null : String.join("\0", parts);
    }
}
