package io.github.hashfilter.redis;

import static io.github.hashfilter.servers.LoopbackRedis.HOST;
import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.servers.LoopbackRedis;
import io.github.hashfilter.testing.Ledger;
import io.lettuce.core.AclSetuserArgs;
import io.lettuce.core.KillArgs;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisCommandTimeoutException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.cluster.SlotHash;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.protocol.CommandType;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Servers that refuse commands for a while or for good. Each test has its own, since it changes what they are. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RedisOutageTest {
    private static final RedisClient CLIENT = RedisClient.create();
    private static final int KEYS = 300;

    private final List<AutoCloseable> opened = new ArrayList<>();

    private record Node(int port, RedisCommands<String, String> admin) {}

    @AfterEach
    void closeInReverse() throws Exception {
        for (int i = opened.size() - 1; i >= 0; i--) {
            opened.get(i).close();
        }
    }

    @AfterAll
    static void shutDown() {
        CLIENT.shutdown();
    }

    private <C extends AutoCloseable> C closedLater(C resource) {
        opened.add(resource);
        return resource;
    }

    private Node start(String... options) {
        LoopbackRedis server = closedLater(LoopbackRedis.start(options));
        RedisCommands<String, String> admin =
                closedLater(CLIENT.connect(RedisURI.create(server.url()))).sync();
        admin.configSet("repl-diskless-sync-delay", "0");
        return new Node(server.port(), admin);
    }

    private RedisLink linkTo(Node... nodes) {
        List<Integer> ports = Stream.of(nodes).map(Node::port).toList();
        return closedLater(new RedisLink(ports, ports));
    }

    private static Mono<Boolean> insertNew(RedisSharedSet<String> set) {
        return set.insert(UUID.randomUUID().toString());
    }

    private static void assertTimeoutNames(String reply, Mono<?> call) {
        eventually(() -> assertThatThrownBy(call::block)
                .isInstanceOf(RedisCommandTimeoutException.class)
                .hasMessageContainingAll("within PT0.1S. The last reply was: ", reply));
    }

    /** The question's answer must be true once the outage has ended. */
    private static void assertWaitsOut(
            String reply, RedisLink link, Function<RedisSharedSet<String>, Mono<Boolean>> question, Runnable end) {
        RedisSharedSet<String> impatient =
                link.strings().timeout(Duration.ofMillis(100)).build();
        Mono<Boolean> refused = Mono.defer(() -> question.apply(impatient));
        assertTimeoutNames(reply, refused);
        CompletableFuture<Boolean> waiting =
                question.apply(link.strings().timeout(PATIENCE).build()).toFuture();
        // Replies come in order, so after this one the patient call has been refused too.
        assertTimeoutNames(reply, refused);
        assertThat(waiting).isNotDone();
        end.run();
        assertThat(waiting.join()).isTrue();
    }

    @Test
    void anotherClientsLongScriptIsWaitedOut() {
        Node server = start("--lua-time-limit", "10");
        RedisLink link = linkTo(server);
        var unused = closedLater(CLIENT.connect(RedisURI.create(HOST, server.port)))
                .async()
                .eval("while true do end", ScriptOutputType.STATUS);
        assertWaitsOut("BUSY", link, RedisOutageTest::insertNew, server.admin::scriptKill);
    }

    @Test
    void lackOfReplicasIsWaitedOut() {
        Node server = start("--min-replicas-to-write", "1");
        assertWaitsOut(
                "NOREPLICAS",
                linkTo(server),
                set -> HashFilter.<String>on(set).runOnce(UUID.randomUUID().toString(), key -> Mono.just(true)),
                () -> server.admin.configSet("min-replicas-to-write", "0"));
    }

    @ParameterizedTest
    @CsvSource({"READONLY, yes", "MASTERDOWN, no"})
    void replicaIsWaitedForUntilItIsPromoted(String reply, String servesStaleData) throws IOException {
        Node server = start("--replica-serve-stale-data", servesStaleData);
        RedisLink link = linkTo(server);
        ServerSocket silentMaster = closedLater(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
        server.admin.replicaof(HOST, silentMaster.getLocalPort());
        assertWaitsOut(reply, link, RedisOutageTest::insertNew, server.admin::replicaofNoOne);
    }

    @Test
    void loadingIsWaitedOut() {
        Node source = start("--rdbcompression", "no");
        linkTo(source).strings().build().insert("a").block();
        // A server that loads answers after each 2 MB.
        IntStream.range(0, 40).forEach(i -> source.admin.setrange("ballast " + i, 1 << 20, "x"));
        Node loading = start("--key-load-delay", "10000");
        RedisSharedSet<String> set = linkTo(loading).strings().timeout(PATIENCE).build();
        CompletableFuture<Boolean> found =
                set.contains("a").repeat().hasElement(true).toFuture();
        loading.admin.replicaof(HOST, source.port);
        assertThat(found.join()).isTrue();
        assertThat(loading.admin.info("errorstats")).contains("LOADING");
    }

    @Test
    void pausesGrowAndOtherErrorsAreNotRetried() {
        Node server = start("--min-replicas-to-write", "1");
        RedisSharedSet<String> set =
                linkTo(server).strings().timeout(Duration.ofSeconds(1)).build();
        assertThatThrownBy(set.insert("a")::block).isInstanceOf(RedisCommandTimeoutException.class);
        // The first pause, if it stayed, would allow 200 tries. Each asks for the time once.
        assertThat(server.admin.info("commandstats")).containsPattern("cmdstat_time:calls=[1-4]?\\d,");

        server.admin.configSet("min-replicas-to-write", "0");
        server.admin.set(RedisSetContract.SHARD_OF_A, "not a shard");
        assertThatThrownBy(set.insert("a")::block)
                .isInstanceOf(RedisCommandExecutionException.class)
                .hasMessageContaining("WRONGTYPE");
    }

    @Test
    void userWhoMayRunNeitherEvalshaNorInfoNorConfigLacksNothing() {
        Node server = start();
        AclSetuserArgs rules = AclSetuserArgs.Builder.on().addPassword("secret").keyPattern("hashfilter:*");
        Stream.of(("EVAL TIME GET SET DEL UNLINK EXISTS PTTL PEXPIRE PERSIST ZADD ZSCORE ZMSCORE ZCOUNT ZREM"
                                + " ZREMRANGEBYRANK PING")
                        .split(" ", -1))
                .forEach(command -> rules.addCommand(CommandType.valueOf(command)));
        server.admin.aclSetuser("narrow", rules);
        RedisURI uri = RedisURI.Builder.redis(HOST, server.port)
                .withAuthentication("narrow", "secret")
                .build();
        assertWorksAndTriesEvalshaOnce(server, uri, "NOPERM");
    }

    @Test
    void serverWithoutEvalshaLacksNothing() {
        Node server = start("--rename-command", "EVALSHA", "hidden");
        assertWorksAndTriesEvalshaOnce(server, RedisURI.create(HOST, server.port), "ERR");
    }

    private void assertWorksAndTriesEvalshaOnce(Node server, RedisURI uri, String refusal) {
        RedisSharedSet<String> set = RedisSharedSet.builder(
                        closedLater(CLIENT.connect(ByteArrayCodec.INSTANCE, uri)), "set", KeyCodec.strings())
                .expireAfterFirstSeen(Duration.ofHours(1))
                .build();
        assertThat(set.insert("a").block()).isTrue();
        server.admin.configResetstat();
        assertThat(Flux.concat(set.insert("a"), set.insert("b"), set.remove("b"), set.contains("b"))
                        .collectList()
                        .block())
                .containsExactly(false, true, true, false);
        assertThat(Flux.just("a", "c", "c")
                        .transform(HashFilter.<String>on(set).processOnce(Mono::just))
                        .collectList()
                        .block())
                .containsExactly("c");
        assertThat(set.clear().then(set.size()).block()).isZero();
        assertThat(server.admin.info("errorstats")).containsPattern("errorstat_" + refusal + ":count=1\\b");
    }

    @Test
    void streamGoesOnWhenItsMasterIsDemotedAndTheReplicaTakesItsAddress() {
        Node master = start();
        Node replica = start();
        replica.admin.replicaof(HOST, master.port);
        List<Integer> route = new CopyOnWriteArrayList<>(List.of(master.port));
        RedisLink link = closedLater(new RedisLink(List.of(master.port), route));
        assertEachKeyPassesOnce(link, replica, sendRows -> {
            replica.admin.replicaofNoOne();
            master.admin.replicaof(HOST, replica.port);
            master.admin.configResetstat();
            sendRows.run();
            // Redis 6.2 counts a script's READONLY as ERR.
            eventually(() -> assertThat(master.admin.info("errorstats")).containsPattern("errorstat_(READONLY|ERR)"));
            // As Sentinel does, once it names the new master.
            route.set(0, replica.port);
            master.admin.clientKill(KillArgs.Builder.typeNormal());
        });
    }

    @Test
    void clusterThatIsDownIsWaitedOutAndAStreamGoesOnOverAFailover() {
        Node master = start("--cluster-enabled", "yes");
        Node replica = start("--cluster-enabled", "yes");
        master.admin.clusterAddSlots(IntStream.range(0, SlotHash.SLOT_COUNT).toArray());
        replica.admin.clusterMeet(HOST, master.port);
        String masterId = master.admin.clusterMyId();
        eventually(() -> assertThat(replica.admin.clusterNodes()).contains(masterId));
        replica.admin.clusterReplicate(masterId);
        eventually(() -> assertThat(master.admin.clusterNodes()).contains("slave"));
        eventually(() -> assertThat(master.admin.clusterInfo()).contains("cluster_state:ok"));
        RedisLink link = linkTo(master, replica);

        // No shard is in this slot, but a cluster that lacks any slot is down.
        master.admin.clusterDelSlots(0);
        assertWaitsOut("CLUSTERDOWN", link, RedisOutageTest::insertNew, () -> master.admin.clusterAddSlots(0));
        link.strings().build().clear().block();

        assertEachKeyPassesOnce(link, replica, sendRows -> {
            replica.admin.clusterFailover(false);
            sendRows.run();
            eventually(() -> assertThat(master.admin.info("replication")).contains("role:slave"));
        });
    }

    private interface Failover {
        /** Promotes the replica, and has rows sent meanwhile. */
        void run(Runnable sendRows);
    }

    /**
     * A third of the keys is new before the failover, during it and after it. Each time the earlier keys come again.
     */
    private static void assertEachKeyPassesOnce(RedisLink link, Node replica, Failover failover) {
        RedisSharedSet<String> set = link.strings().timeout(PATIENCE).build();
        Sinks.Many<Integer> counts = Sinks.many().unicast().onBackpressureBuffer();
        Ledger ledger = new Ledger(Long.MAX_VALUE);
        counts.asFlux()
                .concatMap(count -> Flux.range(0, count))
                .transform(HashFilter.<Integer, String>on(set, String::valueOf)
                        .readAhead(16)
                        .filterNotInAndUpdateRowwise())
                .subscribe(ledger);
        eventually(() -> assertThat(replica.admin.info("replication")).contains("master_link_status:up"));
        counts.tryEmitNext(KEYS / 3).orThrow();
        eventually(() -> assertThat(ledger.emitted).hasSize(KEYS / 3));
        // What has not reached the replica may be lost, so wait for a later write to get there.
        link.builder("marker", KeyCodec.strings()).build().insert("a").block();
        eventually(() -> assertThat(replica.admin.keys("*:marker")).hasSize(1));

        failover.run(() -> counts.tryEmitNext(2 * KEYS / 3).orThrow());
        counts.tryEmitNext(KEYS).orThrow();
        counts.tryEmitComplete().orThrow();

        eventually(() -> assertThat(ledger.terminals).containsExactly("complete"));
        assertThat(List.copyOf(ledger.emitted))
                .isEqualTo(IntStream.range(0, KEYS).boxed().toList());
        assertThat(set.size().block()).isEqualTo(KEYS);
        assertThat(replica.admin.info("replication")).contains("role:master");
    }
}
