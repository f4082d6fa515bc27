package io.github.hashfilter.redis;

import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.redis.RedisNodes.Node;
import io.github.hashfilter.servers.LoopbackRedis;
import io.github.hashfilter.testing.Ledger;
import io.lettuce.core.cluster.SlotHash;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RedisClusterTest extends RedisFaultContract {
    @RegisterExtension
    static final RedisNodes CLUSTER = new RedisNodes(3);

    RedisClusterTest() {
        super(CLUSTER);
    }

    @Test
    void streamWaitsForAShardThatMovesToAnotherMaster() {
        await(set.insert("a"));
        Node home = redis.holderOf(SHARD_OF_A);
        Node away = redis.nodes.get((redis.nodes.indexOf(home) + 1) % 3);
        repeatADuringAMove(home, away);
        repeatADuringAMove(away, home);
    }

    private void repeatADuringAMove(Node from, Node to) {
        int slot = SlotHash.getSlot(SHARD_OF_A);
        String target = to.admin().clusterMyId();
        from.admin().configResetstat();
        to.admin().configResetstat();
        to.admin().clusterSetSlotImporting(slot, from.admin().clusterMyId());
        from.admin().clusterSetSlotMigrating(slot, target);

        Ledger ledger = new Ledger(1);
        newOnes(set, List.of("a")).subscribe(ledger);
        // Which of the two refuses depends on the version of Redis.
        eventually(() -> assertThat(from.admin().info("errorstats") + to.admin().info("errorstats"))
                .contains("TRYAGAIN"));
        for (String key : from.admin().clusterGetKeysInSlot(slot, 100)) {
            from.admin().migrate(LoopbackRedis.HOST, to.port(), key, 0, 5_000);
        }
        to.admin().clusterSetSlotNode(slot, target);
        redis.nodes.forEach(node -> node.admin().clusterSetSlotNode(slot, target));

        eventually(() -> assertThat(ledger.terminals).containsExactly("complete"));
        assertThat(ledger.emitted).isEmpty();
        assertThat(redis.holderOf(SHARD_OF_A)).isSameAs(to);
        // The next move must outrank this one.
        String epoch = to.admin()
                .clusterInfo()
                .lines()
                .filter(line -> line.startsWith("cluster_current_epoch"))
                .findFirst()
                .orElseThrow();
        eventually(() -> assertThat(from.admin().clusterInfo()).contains(epoch));
    }
}
