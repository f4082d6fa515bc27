package io.github.hashfilter.samples.benchmarks.redis;

import io.github.hashfilter.samples.benchmarks.harness.Jmh;
import io.github.hashfilter.samples.benchmarks.harness.Table;
import java.util.Map;

/** The Redis table. */
public final class RedisSuite {
    private RedisSuite() {}

    public static void run(Jmh jmh) {
        Table table = new Table(
                "Keys of 36 characters, each twice, with expiry (and times ours)",
                "Work",
                "RedisSharedSet",
                "SET NX, 256 to a write",
                "SET NX, pipelined",
                "SET NX, in turn");
        table.compare(
                "Microseconds per row",
                jmh.inTurn(
                        way -> jmh.score(RedisDedup.class, "time", Map.of("way", way)) / way.rows,
                        RedisDedup.Way.values()));
        table.compare(
                "Server bytes per key",
                jmh.inTurn(
                        way -> jmh.measured(RedisDedup.class, "memory", Map.of("way", way)), RedisDedup.Way.values()));
        table.print();
    }
}
