package io.github.hashfilter.testing;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A row that can be told from its repeats. */
public record Row(int position, String text) {
    public static final String NULL_KEY = "-";
    public static final String BROKEN_KEY = "!";

    public static List<Row> parse(String texts) {
        return numbered(Arrays.asList(texts.split(" ")));
    }

    public static List<Row> numbered(List<String> texts) {
        return IntStream.range(0, texts.size())
                .mapToObj(i -> new Row(i, texts.get(i)))
                .toList();
    }

    public String key() {
        if (text.equals(BROKEN_KEY)) {
            throw new IllegalArgumentException("broken key");
        }
        return text.equals(NULL_KEY) ? null : text;
    }
}
