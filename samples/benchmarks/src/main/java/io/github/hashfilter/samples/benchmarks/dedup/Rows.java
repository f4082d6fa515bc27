package io.github.hashfilter.samples.benchmarks.dedup;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import reactor.core.publisher.Flux;

/** Rows laid out as in a file, each key equally often, shuffled. Reading one makes a new string, as a decoder would. */
public final class Rows {
    private final byte[] bytes;
    private final int[] bounds;
    private final int keys;

    public Rows(KeyShape shape, int rows, int keys) {
        this(shape, keys, shuffled(rows, keys, rows));
    }

    /** Each key twice, with both of its rows in the same stretch of this many. */
    public static Rows withNearRepeats(KeyShape shape, int rows, int stretch) {
        return new Rows(shape, rows / 2, shuffled(rows, rows / 2, stretch));
    }

    private static int[] shuffled(int rows, int keys, int stretch) {
        int[] numbers = new int[rows];
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < rows; i++) {
            int other = random.nextInt(i - i % stretch, i + 1);
            numbers[i] = numbers[other];
            numbers[other] = i / (rows / keys);
        }
        return numbers;
    }

    private Rows(KeyShape shape, int keys, int[] numbers) {
        int rows = numbers.length;
        ByteArrayOutputStream text =
                new ByteArrayOutputStream(rows * shape.key(0).length());
        this.bounds = new int[rows + 1];
        for (int i = 0; i < rows; i++) {
            text.writeBytes(shape.key(numbers[i]).getBytes(StandardCharsets.UTF_8));
            bounds[i + 1] = text.size();
        }
        this.bytes = text.toByteArray();
        this.keys = keys;
    }

    public int size() {
        return bounds.length - 1;
    }

    public int keys() {
        return keys;
    }

    public double meanKeyBytes() {
        return (double) bytes.length / size();
    }

    public String get(int row) {
        return new String(bytes, bounds[row], bounds[row + 1] - bounds[row], StandardCharsets.UTF_8);
    }

    public Flux<String> flux() {
        return flux(0, size());
    }

    public Flux<String> flux(int from, int to) {
        return Flux.fromIterable(() -> new Iterator<String>() {
            private int next = from;

            @Override
            public boolean hasNext() {
                return next < to;
            }

            @Override
            public String next() {
                return get(next++);
            }
        });
    }

    /** The rows in lists, as a broker's client gives them. */
    public Flux<List<String>> batches(int batchSize) {
        return Flux.range(0, Math.ceilDiv(size(), batchSize)).map(number -> {
            List<String> batch = new ArrayList<>(batchSize);
            for (int row = number * batchSize; row < size() && batch.size() < batchSize; row++) {
                batch.add(get(row));
            }
            return batch;
        });
    }

    /** Counts what comes out, and fails the benchmark unless that is one row for each key. */
    public long expectEachKeyOnce(Flux<String> output) {
        return expectEachKeyOnce(output.count().blockOptional().orElseThrow());
    }

    public long expectEachKeyOnce(long passed) {
        if (passed != keys) {
            throw new IllegalStateException(passed + " rows passed, but there are " + keys + " keys");
        }
        return passed;
    }
}
