package io.github.hashfilter.internal.redis;

import java.util.ArrayList;
import java.util.List;
import reactor.core.publisher.Mono;

/** One script call's share of a chunk: distinct keys, grouped by shard, that one node can answer for. */
final class ScriptCall {
    private final ScriptRunner runner;
    private final List<byte[]> redisKeys = new ArrayList<>();
    private final List<byte[]> arguments = new ArrayList<>();
    /** In the order of the script's answers. */
    final List<ShardKeys.Entry> entries = new ArrayList<>();

    /** What the insert answered, once it has. */
    volatile String receipt = "";

    ScriptCall(ScriptRunner runner, List<ShardKeys> share) {
        this.runner = runner;
        redisKeys.add(runner.layout.receipt(share.get(0).shard(), runner.newToken()));
        for (ShardKeys keys : share) {
            redisKeys.add(runner.layout.shard(keys.shard()));
            arguments.add(KeyLayout.ascii(keys.entries().size()));
            keys.entries().forEach(entry -> arguments.add(entry.key()));
            entries.addAll(keys.entries());
        }
    }

    Mono<String> run(Script script, byte[] option) {
        byte[][] all = new byte[arguments.size() + 2][];
        all[0] = runner.receiptLife;
        all[1] = option;
        System.arraycopy(arguments.toArray(), 0, all, 2, arguments.size());
        return runner.run(script, redisKeys.toArray(byte[][]::new), all);
    }
}
