package io.github.hashfilter.samples.benchmarks.redis;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.samples.benchmarks.harness.Comparison;
import io.github.hashfilter.samples.benchmarks.harness.Plan;
import io.github.hashfilter.samples.benchmarks.harness.Trial;
import java.util.Map;

/** The Redis tables. */
public final class RedisSuite {
    private RedisSuite() {}

    public static void run(Plan plan) {
        filters(plan);
        work(plan);
    }

    /** A baseline that has no batches runs processOnce. */
    private static void work(Plan plan) {
        Comparison table = new Comparison(
                plan, "Work that happens once, microseconds per row", "runBatchOnce, lists of 500", "processOnce");
        Trial batches = once(RedisOnce.Way.BATCHES);
        Trial inTurn = once(RedisOnce.Way.IN_TURN);
        Trial concurrent = once(RedisOnce.Way.CONCURRENT);
        table.row("Beside one row at a time", batches.ifLibraryHas(HashFilter.class, "runBatchOnce", inTurn), inTurn);
        table.row(
                "Beside 256 rows at a time",
                batches.ifLibraryHas(HashFilter.class, "runBatchOnce", concurrent),
                concurrent);
        table.print();
    }

    private static Trial once(RedisOnce.Way way) {
        return Trial.time(RedisOnce.class, "time", Map.of("way", way)).dividedBy(way.rows);
    }

    private static void filters(Plan plan) {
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
