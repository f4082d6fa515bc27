package io.github.hashfilter.postgres;

import static io.github.hashfilter.postgres.TestDatabase.SERVER;
import static io.github.hashfilter.postgres.TestDatabase.effects;
import static io.github.hashfilter.postgres.TestDatabase.keys;
import static io.github.hashfilter.postgres.TestDatabase.sql;
import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.SharedSet;
import io.netty.util.ResourceLeakDetector.Level;
import io.r2dbc.spi.ConnectionFactories;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Mono;

/** Two processes on one set. */
@Timeout(90)
class PostgresProcessesTest {
    @RegisterExtension
    static final TestDatabase DATABASE = new TestDatabase(Level.ADVANCED);

    private static final int ROUNDS = 40;
    private static final int BATCH = 200;

    /** Delivers a batch for each line of its input, backwards, and at the end holds one open until it is killed. */
    static final class Peer {
        private Peer() {}

        public static void main(String[] args) throws IOException {
            PostgresSharedSet<String> set = PostgresSharedSet.builder(
                            ConnectionFactories.get(args[0].replace("r2dbc:", "r2dbc:pool:")),
                            "seen",
                            KeyCodec.strings())
                    .timeout(Duration.ofSeconds(30))
                    .build();
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
            for (int round = 0; round <= ROUNDS; round++) {
                List<String> rows = batch(round, BATCH / 4);
                Collections.reverse(rows);
                System.out.println("ready");
                if (input.readLine() == null) {
                    System.exit(1);
                }
                boolean last = round == ROUNDS;
                HashFilter.<String>on(set)
                        .runBatchOnce(rows, fresh -> post(set, fresh).then(last ? hang() : Mono.empty()))
                        .block(Duration.ofMinutes(1));
            }
        }

        private static Mono<Void> hang() {
            return Mono.<Void>never().doFirst(() -> System.out.println("written"));
        }

        static List<String> batch(int round, int from) {
            return IntStream.range(from, from + BATCH)
                    .mapToObj(i -> round + ":" + i)
                    .collect(Collectors.toCollection(ArrayList::new));
        }

        static Mono<Void> post(PostgresSharedSet<String> set, List<String> rows) {
            return DatabaseClient.create(set.connectionFactory())
                    .sql("insert into effects select unnest($1)")
                    .bind(0, rows.toArray(String[]::new))
                    .then();
        }
    }

    @Test
    void batchesInOppositeOrdersAndAKillLeaveOneEffectForEachKey() throws IOException {
        PostgresSharedSet<String> set = TestDatabase.strings(DATABASE.pool).build();
        HashFilter<String> filter = HashFilter.on(set);
        Process peer = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Peer.class.getName(),
                        SERVER.r2dbcUrl())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            Iterator<String> said = peer.inputReader(UTF_8)
                    .lines()
                    .filter(Set.of("ready", "written")::contains)
                    .iterator();
            for (int round = 0; round <= ROUNDS; round++) {
                assertThat(said.next()).isEqualTo("ready");
                peer.getOutputStream().write('\n');
                peer.getOutputStream().flush();
                if (round < ROUNDS) {
                    filter.runBatchOnce(Peer.batch(round, 0), fresh -> Peer.post(set, fresh))
                            .block(PATIENCE);
                }
            }
            assertThat(said.next()).isEqualTo("written");
            CompletableFuture<Void> redelivery = filter.runBatchOnce(
                            Peer.batch(ROUNDS, BATCH / 4), fresh -> Peer.post(set, fresh))
                    .toFuture();
            TestDatabase.awaitSession("transactionid");
            peer.destroyForcibly();
            redelivery.join();
        } finally {
            peer.destroyForcibly().onExit().join();
        }
        assertThat(effects()).hasSize(ROUNDS * (BATCH + BATCH / 4) + BATCH).isEqualTo(keys());
    }

    /** A deadlock would be retried, and so not seen above. A batch that waits at its least key holds no other. */
    @Test
    void batchTakesItsKeysInOrder() {
        PostgresSharedSet<String> set = TestDatabase.strings(DATABASE.pool).build();
        SharedSet.Claim least = set.claim("a").block();
        CompletableFuture<SharedSet.BatchClaim> batch =
                set.claimAll(List.of("c", "b", "a")).toFuture();
        TestDatabase.awaitSession("transactionid");
        try {
            sql("set local lock_timeout = 1; insert into hashfilter_keys values ('seen', 'b'), ('seen', 'c')");
        } finally {
            least.release().block();
            batch.join().confirm().block();
        }
        assertThat(IntStream.range(0, 3).filter(batch.join()::holds)).containsExactly(2);
    }
}
