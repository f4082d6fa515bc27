package io.github.hashfilter.samples.benchmarks.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.hashfilter.HashFilters;
import io.github.hashfilter.samples.benchmarks.dedup.Rows;
import io.github.hashfilter.samples.benchmarks.harness.Measured;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.SetArgs;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Filters rows with each key twice. */
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class RedisDedup extends EmptyRedis {
    private static final SetArgs IF_ABSENT = SetArgs.Builder.nx().px(TTL);
    private static final byte[] VALUE = {'1'};

    /** The contenders. The slower get fewer rows. */
    public enum Way {
        HASHFILTER(200_000),
        BATCHED(200_000),
        PIPELINED(50_000),
        IN_TURN(10_000);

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
        return rows.expectEachKeyOnce(
                switch (way) {
                    case HASHFILTER -> rows.flux().transform(HashFilters.filterNotInAndUpdateRowwise(newSet()));
                    case BATCHED -> rows.batches(256).concatMap(this::pipeline);
                    case PIPELINED -> rows.flux().flatMapSequential(this::setIfAbsent, 256);
                    case IN_TURN -> rows.flux().concatMap(this::setIfAbsent);
                });
    }

    private Mono<String> setIfAbsent(String row) {
        return Mono.fromCompletionStage(connection.async().set(row.getBytes(UTF_8), VALUE, IF_ABSENT))
                .map(ok -> row);
    }

    /** One write for the whole batch, which is Lettuce's fastest way. It needs the connection to itself. */
    private Flux<String> pipeline(List<String> batch) {
        connection.setAutoFlushCommands(false);
        List<RedisFuture<String>> replies = new ArrayList<>(batch.size());
        batch.forEach(row -> replies.add(connection.async().set(row.getBytes(UTF_8), VALUE, IF_ABSENT)));
        connection.flushCommands();
        connection.setAutoFlushCommands(true);
        return Mono.fromCompletionStage(replies.getLast())
                .thenMany(Flux.range(0, batch.size()))
                .filter(i -> replies.get(i).toCompletableFuture().join() != null)
                .map(batch::get);
    }

    @Benchmark
    @Warmup(iterations = 0)
    @Measurement(iterations = 1)
    public void memory(Measured result) {
        long before = usedMemory();
        long keys = time();
        result.value = (double) (usedMemory() - before) / keys;
    }

    private long usedMemory() {
        String field = "used_memory:";
        return connection
                .sync()
                .info("memory")
                .lines()
                .filter(line -> line.startsWith(field))
                .mapToLong(line -> Long.parseLong(line.substring(field.length())))
                .sum();
    }
}
