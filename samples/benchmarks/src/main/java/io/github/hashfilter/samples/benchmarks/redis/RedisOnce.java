package io.github.hashfilter.samples.benchmarks.redis;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.samples.benchmarks.dedup.Rows;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import reactor.core.publisher.Mono;

/** Work that completes at once, for rows with each key twice. */
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class RedisOnce extends EmptyRedis {
    /** The contenders. The slower get fewer rows. */
    public enum Way {
        BATCHES(100_000),
        IN_TURN(6_000),
        CONCURRENT(20_000);

        final int rows;

        Way(int rows) {
            this.rows = rows;
        }
    }

    @Param
    public Way way;

    private Rows<String> rows;

    @Setup
    public void makeRows() {
        rows = Rows.ofUuidText(way.rows, way.rows / 2);
    }

    @Benchmark
    public long time() {
        HashFilter<String> filter = HashFilter.on(newSet());
        return rows.expectEachKeyOnce(
                switch (way) {
                    case BATCHES ->
                        rows.batches(500)
                                .concatMap(batch -> filter.runBatchOnce(batch, Mono::just))
                                .flatMapIterable(fresh -> fresh);
                    case IN_TURN -> rows.flux().transform(filter.processOnce(Mono::just));
                    case CONCURRENT -> rows.flux().transform(filter.processOnce(Mono::just, 256));
                });
    }
}
