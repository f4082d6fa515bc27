package io.github.hashfilter.samples.kafka;

import static io.github.hashfilter.samples.kafka.Servers.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.r2dbc.spi.ConnectionFactories;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.GroupListing;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The command, as a process. */
@Timeout(300)
class CommandTest {
    private final Servers servers = Servers.SHARED;
    private final String database = servers.postgres().r2dbcUrl();

    @TempDir
    Path folder;

    private Process process;

    @AfterEach
    void stop() {
        ChildJvm.kill(process);
    }

    @Test
    void killsInMidBatchDoubleOnlyTheLedgerWithoutTheFilter() throws Exception {
        start("--kills=2", "--payments=200", "--broker", servers.broker(), "--database", database);

        assertThat(process.waitFor()).as(output()).isZero();
        assertThat(output())
                .containsPattern(
                        "with the filter: kill -9 consumer-1 in COMMIT, +([1-9]\\d*) rows written, +\\1 committed")
                .containsPattern(
                        "with the filter: kill -9 consumer-2 before COMMIT, +[1-9]\\d* rows written, +0 committed")
                .contains("600 payments, 60 resends, 6 bad records, 2 kills")
                .containsPattern("ledger rows +600 ")
                .containsPattern("lost +0 +0\n")
                .containsPattern("dead letters +6 +6\n")
                .contains("the ledger is right");
        String doubled = output().replaceAll("(?s).*doubled +0 +(\\d+)\n.*", "$1");
        assertThat(Integer.parseInt(doubled))
                .as("the resends, and a killed batch")
                .isGreaterThan(60);
        assertServersAreAsTheyWere();
    }

    @Test
    void aSignalEndsEveryProcessAndLeavesTheUsersServersAsTheyWere() throws Exception {
        start("--kills=500", "--filter-only", "--broker", servers.broker(), "--database", database);
        awaitOutput("Started two consumers");
        List<ProcessHandle> children = process.descendants().toList();

        process.toHandle().destroy();

        assertThat(process.waitFor()).isEqualTo(143);
        assertThat(children).hasSize(2).noneMatch(ProcessHandle::isAlive);
        assertThat(output()).doesNotContain("kafka: ");
        assertThat(folder.resolve("tmp")).isEmptyDirectory();
        assertServersAreAsTheyWere();
    }

    @Test
    void itsOwnServersAndConsumersEndWhenItIsKilled() throws Exception {
        start("--kills=500", "--filter-only");
        awaitOutput("Started two consumers");
        List<ProcessHandle> children = process.descendants().toList();
        assertThat(children).hasSizeGreaterThanOrEqualTo(4).anyMatch(CommandTest::runs);

        ChildJvm.kill(process);

        eventually(() -> children.stream().noneMatch(CommandTest::runs));
    }

    @Test
    void theConsumerAloneRunsUntilASignal() throws Exception {
        Cluster cluster = servers.cluster();
        cluster.createTopic("own", Payer.PARTITIONS);
        try (Payer payer = new Payer(cluster.config(), "own");
                Session session = Session.open(ConnectionFactories.get(database))) {
            payer.send(100);
            Path config = Files.writeString(folder.resolve("client.properties"), "group.id=mine");
            start("--consume=own", "--kafka-config=" + config, "--broker", servers.broker(), "--database", database);
            awaitOutput("is done up to offset");
            eventually(() -> cluster.committed("mine") == payer.records());

            process.toHandle().destroy();

            assertThat(process.waitFor()).isEqualTo(143);
            assertThat(cluster.isSharedBy("mine", 0))
                    .as("it has left its group")
                    .isTrue();
            assertThat(session.number("select count(*) from ledger")).isEqualTo(100);
            assertThat(cluster.read("own-dead-letters")).hasSize(2);
        }
    }

    @Test
    void aDatabaseThatDoesNotAnswerIsNamed() throws Exception {
        try (Socket reserved = new Socket()) {
            reserved.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            String address = "127.0.0.1:" + reserved.getLocalPort();
            start("--database", "r2dbc:postgresql://ann:secret@" + address + "/shop");

            assertThat(process.waitFor()).isOne();
            assertThat(output())
                    .contains("kafka: cannot connect to the database", address)
                    .doesNotContain("secret");
        }
    }

    private void start(String... args) throws IOException {
        // PostgreSQL may run as another user, who must reach its folder.
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx--x--x"));
        List<String> options = List.of("-Djava.io.tmpdir=" + Files.createDirectory(folder.resolve("tmp")));
        process = ChildJvm.command(servers.scratch(), options, Main.class, args)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("output").toFile())
                .start();
    }

    private String output() throws IOException {
        return Files.readString(folder.resolve("output"));
    }

    private void awaitOutput(String text) throws IOException {
        eventually(() -> !process.isAlive() || output().contains(text));
        assertThat(output()).contains(text);
    }

    /** An orphan that has ended counts as alive until it is reaped, but it has no command. */
    private static boolean runs(ProcessHandle process) {
        return process.isAlive() && process.info().command().isPresent();
    }

    private void assertServersAreAsTheyWere() throws Exception {
        var admin = servers.cluster().admin();
        eventually(() -> Stream.concat(
                        admin.listTopics().names().get().stream(),
                        admin.listGroups().all().get().stream().map(GroupListing::groupId))
                .noneMatch(name -> name.startsWith("hashfilter")));
        try (Session session = Session.open(ConnectionFactories.get(database))) {
            assertThat(session.number("select count(*) from pg_namespace where nspname like 'hashfilter%'"))
                    .isZero();
        }
    }
}
