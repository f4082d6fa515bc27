package io.github.hashfilter.samples.benchmarks.dedup;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import reactor.core.publisher.Flux;

/** Rows laid out as in a file, each key equally often, shuffled. Reading one makes a new object, as a decoder would. */
public final class Rows<K> {
    /** How many rows a large run has. Each key comes twice. */
    public static final int LARGE = 4_000_000;

    interface Reader<K> {
        K read(byte[] bytes, int from, int to);
    }

    private final Reader<K> reader;
    private final byte[] bytes;
    private final int[] bounds;
    private final int keys;

    private Rows(KeyShape shape, Reader<K> reader, int rows, int keys, int stretch) {
        int[] numbers = shuffled(rows, keys, stretch);
        ByteBuffer out = ByteBuffer.allocate(Math.multiplyExact(rows, shape.roomPerKey));
        this.bounds = new int[rows + 1];
        for (int i = 0; i < rows; i++) {
            shape.write(numbers[i], out);
            bounds[i + 1] = out.position();
        }
        this.bytes = out.array();
        this.reader = reader;
        this.keys = keys;
    }

    public static Rows<Object> of(KeyShape shape, int rows, int keys) {
        return new Rows<>(shape, shape.reader(), rows, keys, rows);
    }

    /** For a set that takes only strings. */
    public static Rows<String> ofUuidText(int rows, int keys) {
        return new Rows<>(KeyShape.UUID_TEXT, KeyShape::text, rows, keys, rows);
    }

    /** Each key twice, with both of its rows in the same stretch of this many. */
    public static Rows<Object> withNearRepeats(KeyShape shape, int rows, int stretch) {
        return new Rows<>(shape, shape.reader(), rows, rows / 2, stretch);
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

    public int size() {
        return bounds.length - 1;
    }

    public int keys() {
        return keys;
    }

    public double meanKeyBytes() {
        return (double) bounds[size()] / size();
    }

    public K get(int row) {
        return reader.read(bytes, bounds[row], bounds[row + 1]);
    }

    public Flux<K> flux() {
        return flux(0, size());
    }

    public Flux<K> flux(int from, int to) {
        return Flux.range(from, to - from).map(this::get);
    }

    /** The rows in lists, as a broker's client gives them. */
    public Flux<List<K>> batches(int batchSize) {
        return Flux.range(0, Math.ceilDiv(size(), batchSize)).map(number -> {
            List<K> batch = new ArrayList<>(batchSize);
            for (int row = number * batchSize; row < size() && batch.size() < batchSize; row++) {
                batch.add(get(row));
            }
            return batch;
        });
    }

    /** Counts what comes out, and fails the benchmark unless that is one row for each key. */
    public long expectEachKeyOnce(Flux<?> output) {
        return expectEachKeyOnce(output.count().blockOptional().orElseThrow());
    }

    public long expectEachKeyOnce(long passed) {
        if (passed != keys) {
            throw new IllegalStateException(passed + " rows passed, but there are " + keys + " keys");
        }
        return passed;
    }
}
