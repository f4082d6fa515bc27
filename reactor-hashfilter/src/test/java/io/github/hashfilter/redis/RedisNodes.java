package io.github.hashfilter.redis;

import static io.github.hashfilter.servers.LoopbackRedis.HOST;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.servers.LoopbackRedis;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.cluster.SlotHash;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A real Redis, empty for each test: one server, or a cluster of several masters. */
final class RedisNodes implements BeforeAllCallback, BeforeEachCallback, AfterAllCallback {
    /** By their number. The test classes take turns on them, since a cluster needs seconds to form. */
    private static final Map<Integer, List<LoopbackRedis>> SERVERS = new ConcurrentHashMap<>();

    record Node(int port, RedisCommands<String, String> admin) {}

    final List<Node> nodes = new ArrayList<>();
    /** Goes straight to the servers. */
    RedisLink link;

    private final int masters;
    private RedisClient admins;

    RedisNodes(int masters) {
        this.masters = masters;
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        boolean isNew = !SERVERS.containsKey(masters);
        admins = RedisClient.create();
        for (LoopbackRedis server : SERVERS.computeIfAbsent(masters, RedisNodes::start)) {
            nodes.add(new Node(
                    server.port(), admins.connect(RedisURI.create(server.url())).sync()));
        }
        if (isNew && masters > 1) {
            formCluster();
        }
        link = new RedisLink(ports(), ports());
    }

    private static List<LoopbackRedis> start(int masters) {
        return Stream.generate(() -> LoopbackRedis.start("--cluster-enabled", masters > 1 ? "yes" : "no"))
                .limit(masters)
                .toList();
    }

    private void formCluster() {
        for (int i = 0; i < masters; i++) {
            RedisCommands<String, String> admin = nodes.get(i).admin();
            admin.clusterSetConfigEpoch(i + 1L);
            admin.clusterAddSlots(
                    IntStream.range(i * SlotHash.SLOT_COUNT / masters, (i + 1) * SlotHash.SLOT_COUNT / masters)
                            .toArray());
            nodes.subList(0, i).forEach(earlier -> admin.clusterMeet(HOST, earlier.port()));
        }
        for (Node node : nodes) {
            eventually(() -> assertThat(node.admin().clusterInfo()).contains("cluster_state:ok"));
        }
    }

    List<Integer> ports() {
        return nodes.stream().map(Node::port).toList();
    }

    List<String> keys(String pattern) {
        return nodes.stream()
                .flatMap(node -> node.admin().keys(pattern).stream())
                .toList();
    }

    /** The node that serves this key's slot. */
    Node ownerOf(String key) {
        return nodes.get(IntStream.range(0, masters)
                .filter(i -> SlotHash.getSlot(key) < (i + 1) * SlotHash.SLOT_COUNT / masters)
                .findFirst()
                .orElseThrow());
    }

    /** The node that has this key. */
    Node holderOf(String key) {
        return nodes.stream()
                .filter(node -> node.admin().keys("*").contains(key))
                .findFirst()
                .orElseThrow();
    }

    void resetStatistics() {
        nodes.forEach(node -> node.admin().configResetstat());
    }

    int scriptCalls() {
        return calls("eval") + calls("evalsha");
    }

    int calls(String command) {
        Pattern count = Pattern.compile("cmdstat_" + command + ":calls=(\\d+)");
        return nodes.stream()
                .flatMap(
                        node -> count.matcher(node.admin().info("commandstats")).results())
                .mapToInt(calls -> Integer.parseInt(calls.group(1)))
                .sum();
    }

    void configure(String setting, String value) {
        nodes.forEach(node -> node.admin().configSet(setting, value));
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        nodes.forEach(node -> node.admin().flushall());
    }

    @Override
    public void afterAll(ExtensionContext context) {
        if (link != null) {
            link.close();
        }
        admins.shutdown();
    }
}
