package io.github.hashfilter.redis;

import static io.github.hashfilter.testing.Ledger.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.cluster.SlotHash;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import redis.embedded.core.ExecutableProvider;

/** A real Redis for one test class, empty for each test: one server, or a cluster of several masters. */
final class LoopbackRedis implements BeforeAllCallback, BeforeEachCallback, AfterAllCallback {
    static final String HOST = "127.0.0.1";

    record Node(Process process, int port, RedisCommands<String, String> admin) {}

    final List<Node> nodes = new ArrayList<>();
    /** Goes straight to the servers. */
    RedisLink link;

    private final int masters;
    private Path folder;
    private RedisClient admins;

    LoopbackRedis(int masters) {
        this.masters = masters;
    }

    @Override
    public void beforeAll(ExtensionContext context) throws IOException {
        folder = Files.createTempDirectory("redis");
        admins = RedisClient.create();
        String executable = System.getProperty(
                "redis.server",
                ExecutableProvider.newJarResourceProvider(folder.toFile()).get().getPath());
        for (int attempt = 0; nodes.size() < masters; attempt++) {
            // Below the ephemeral range, and so is the cluster bus, which is 10,000 higher.
            String log = tryToStart(executable, ThreadLocalRandom.current().nextInt(12_000, 22_000));
            assertThat(attempt).as(log).isLessThan(20);
        }
        if (masters > 1) {
            formCluster();
        }
        link = new RedisLink(ports(), ports());
    }

    /** Adds a node unless the port is taken, and returns what the server said. */
    private String tryToStart(String executable, int port) throws IOException {
        Process process = new ProcessBuilder(executable, "-")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
        try (var settings = process.outputWriter(UTF_8)) {
            settings.write("""
                    bind %s
                    port %d
                    save ""
                    cluster-enabled %s
                    cluster-config-file nodes-%d.conf
                    """.formatted(HOST, port, masters > 1 ? "yes" : "no", port));
        }
        BufferedReader output = process.inputReader(UTF_8);
        StringBuilder log = new StringBuilder();
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            log.append(line).append('\n');
            if (line.contains("Ready to accept connections")) {
                nodes.add(new Node(
                        process,
                        port,
                        admins.connect(RedisURI.create(HOST, port)).sync()));
                break;
            }
        }
        return log.toString();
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

    /** The node that has this key. */
    Node holderOf(String key) {
        return nodes.stream()
                .filter(node -> node.admin().keys("*").contains(key))
                .findFirst()
                .orElseThrow();
    }

    void configure(String setting, String value) {
        nodes.forEach(node -> node.admin().configSet(setting, value));
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        nodes.forEach(node -> node.admin().flushall());
    }

    @Override
    public void afterAll(ExtensionContext context) throws IOException {
        if (link != null) {
            link.close();
        }
        admins.shutdown();
        nodes.forEach(node -> node.process().destroyForcibly().onExit().join());
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
