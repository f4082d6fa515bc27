package io.github.hashfilter.samples.dedup;

/** What a quote at the start of a cell means. */
enum Quotes {
    /** It opens a quoted cell, as a spreadsheet writes one. */
    CSV,
    /** Nothing: each line is a row, and each separator ends a cell. */
    TEXT;

    /** Whether files with this separator are commonly written both ways. */
    static boolean varyWith(char separator) {
        return separator == '\t' || separator == '|';
    }
}
