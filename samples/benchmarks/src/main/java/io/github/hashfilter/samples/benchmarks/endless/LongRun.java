package io.github.hashfilter.samples.benchmarks.endless;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.HashFilters;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.samples.benchmarks.harness.Heap;
import io.github.hashfilter.samples.benchmarks.harness.Scratch;
import io.github.hashfilter.samples.benchmarks.harness.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import reactor.core.publisher.Flux;

/** A hundred million keys through a durable set that keeps a million. It measures no time, so it needs no JMH. */
final class LongRun {
    private static final int MILLION = 1_000_000;
    private static final Duration TTL = Duration.ofHours(1);

    private final Table table = new Table(
            "100M long keys through a durable set with a 1M bound and expiry: MiB",
            "After",
            "Heap",
            "File",
            "Largest file so far");
    private final long heapBefore = Heap.usedWhileHolding();
    private long largestFile;

    void print() throws IOException {
        RowClock clock = new RowClock();
        try (Scratch scratch = Scratch.create()) {
            Path file = scratch.folder().resolve("set");
            try (DurableKeySet<Long> set = KeySet.builder(KeyCodec.longs())
                    .maximumSize(MILLION)
                    .expireAfterFirstSeen(TTL)
                    .clock(clock)
                    .open(file)) {
                for (int millions = 1; millions <= 100; millions++) {
                    Flux.range((millions - 1) * MILLION, MILLION)
                            .map(Long::valueOf)
                            .as(HashFilters.update(set))
                            .block();
                    largestFile = Math.max(largestFile, Files.size(file));
                    if (millions == 1 || millions == 10 || millions % 50 == 0) {
                        report(millions + "M keys", file);
                    }
                }
                clock.skip(TTL.toMillis());
                set.insert(-1L);
                set.flush();
                report("they expire, and one more comes", file);
            }
        }
        table.print();
    }

    private void report(String after, Path file) throws IOException {
        long heap = Heap.usedWhileHolding() - heapBefore;
        long size = Files.size(file);
        largestFile = Math.max(largestFile, size);
        table.row(after, mib(heap), mib(size), mib(largestFile));
    }

    private static String mib(long bytes) {
        return Table.number(bytes / (double) (1 << 20));
    }
}
