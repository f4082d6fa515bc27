package io.github.hashfilter.samples.benchmarks.redis;

import io.github.hashfilter.samples.benchmarks.harness.Comparison;
import io.github.hashfilter.samples.benchmarks.harness.Plan;
import io.github.hashfilter.samples.benchmarks.harness.Trial;
import java.util.Map;

/** The Redis table. */
public final class RedisSuite {
    private RedisSuite() {}

    public static void run(Plan plan) {
        Comparison table = new Comparison(
                plan,
                "Keys of 36 characters, each twice, with expiry",
                "RedisSharedSet",
                "SET NX, 256 to a write",
                "SET NX, pipelined",
                "SET NX, in turn");
        table.row(
                "Microseconds per row",
                RedisDedup.Way.values(),
                way -> Trial.time(RedisDedup.class, "time", Map.of("way", way)).dividedBy(way.rows));
        table.row(
                "Server bytes per key",
                RedisDedup.Way.values(),
                way -> Trial.measured(RedisDedup.class, "memory", Map.of("way", way)));
        table.print();
    }
}
