package io.github.hashfilter.samples.benchmarks.dedup;

import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.openjdk.jmh.infra.Blackhole;

/** The least that any large set could do for a row: one random read, overlapped with those of the rows around it. */
final class Floor implements Consumer<Object> {
    private static final int CHUNK = 256;

    private final long[] memory;
    private final Blackhole sink;
    private final SplittableRandom random = new SplittableRandom(1);
    private final int[] places = new int[CHUNK];
    private int count;

    Floor(long[] memory, Blackhole sink) {
        this.memory = memory;
        this.sink = sink;
    }

    /** About as much memory as a set of these rows' keys takes. */
    static long[] memoryFor(Rows<?> rows) {
        return new long[(int) (rows.keys() * (rows.meanKeyBytes() + 16) / Long.BYTES)];
    }

    @Override
    public void accept(Object row) {
        sink.consume(row);
        places[count++] = (int) ((Integer.toUnsignedLong(random.nextInt()) * memory.length) >>> 32);
        if (count == CHUNK) {
            long sum = 0;
            for (int place : places) {
                sum += memory[place];
            }
            sink.consume(sum);
            count = 0;
        }
    }
}
