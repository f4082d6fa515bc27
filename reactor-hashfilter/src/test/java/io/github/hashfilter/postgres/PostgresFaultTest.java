package io.github.hashfilter.postgres;

import static io.github.hashfilter.postgres.TestDatabase.SERVER;
import static io.github.hashfilter.postgres.TestDatabase.awaitIdle;
import static io.github.hashfilter.postgres.TestDatabase.awaitSession;
import static io.github.hashfilter.postgres.TestDatabase.effect;
import static io.github.hashfilter.postgres.TestDatabase.effects;
import static io.github.hashfilter.postgres.TestDatabase.keys;
import static io.github.hashfilter.postgres.TestDatabase.query;
import static io.github.hashfilter.postgres.TestDatabase.sql;
import static io.github.hashfilter.postgres.TestDatabase.strings;
import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.testing.Ledger;
import io.netty.util.ResourceLeakDetector.Level;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryMetadata;
import io.r2dbc.spi.R2dbcException;
import io.r2dbc.spi.R2dbcTimeoutException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

/** Cuts, cancels and outages at each step of a claim. After a redelivery, each key has exactly one effect. */
@Timeout(60)
class PostgresFaultTest {
    @RegisterExtension
    static final TestDatabase DATABASE = new TestDatabase(Level.PARANOID);

    private static final String CLAIM = "with changed";
    private static final String WORK = "insert into effects";

    private PostgresProxy proxy;
    private ConnectionPool pool;
    private PostgresSharedSet<String> set;

    @BeforeEach
    void connect() throws IOException {
        proxy = new PostgresProxy();
        pool = DATABASE.pool(proxy.r2dbcUrl(), 1);
        set = strings(pool).build();
    }

    @AfterEach
    void disconnect() throws IOException {
        awaitIdle(pool);
        proxy.close();
    }

    private Mono<Long> deliver(String... rows) {
        return HashFilter.<String>on(set)
                .runBatchOnce(
                        List.of(rows),
                        fresh -> Flux.fromIterable(fresh)
                                .concatMap(key -> effect(set, key))
                                .count());
    }

    private void assertEachOnceAfterARedelivery() {
        deliver("b", "a").block(PATIENCE);
        assertThat(effects()).containsExactly("a", "b");
        assertThat(keys()).containsExactly("a", "b");
    }

    @ParameterizedTest
    @CsvSource({"database,false", "BEGIN,false", "BEGIN,true", CLAIM + ",false", CLAIM + ",true"})
    void cutBeforeTheWorkIsRetried(String step, boolean onReply) {
        proxy.at(step, onReply, () -> false);
        assertThat(deliver("a", "b").block(PATIENCE)).isEqualTo(2);
        assertThat(proxy.hasActed()).isTrue();
        assertEachOnceAfterARedelivery();
    }

    @ParameterizedTest
    @CsvSource({WORK + ",false,0", WORK + ",true,0", "COMMIT,false,0", "COMMIT,true,2"})
    void cutInTheWorkOrTheCommitFailsAndTheRedeliveryFindsOut(String step, boolean onReply, int committed) {
        proxy.at(step, onReply, () -> false);
        StepVerifier.create(deliver("a", "b")).expectError(R2dbcException.class).verify(PATIENCE);
        assertThat(effects()).hasSize(committed);
        assertEachOnceAfterARedelivery();
    }

    @Test
    void cutAfterTheCommitIsStillASuccess() {
        set = strings(pool).expireAfterFirstSeen(Duration.ofDays(30)).build();
        proxy.at("skip locked", false, () -> false);
        assertThat(deliver("a", "b").block(PATIENCE)).isEqualTo(2);
        assertThat(proxy.hasActed()).isTrue();
        assertEachOnceAfterARedelivery();
    }

    @Test
    void cutInTheRollbackGivesTheWorksOwnError() {
        proxy.at("ROLLBACK", false, () -> false);
        StepVerifier.create(HashFilter.<String>on(set)
                        .runOnce("a", key -> effect(set, key).then(Mono.error(new IllegalStateException("work")))))
                .verifyErrorMessage("work");
        assertEachOnceAfterARedelivery();
    }

    @Test
    void insertWhoseCommitReplyIsLostGetsItsFirstAnswers() {
        set.insert("b").block();
        proxy.at("COMMIT", true, () -> false);
        assertThat(set.insertAll(List.of("a", "b", "a")).answers().block(PATIENCE))
                .containsExactly(true, false, false);
        assertThat(proxy.hasActed()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"database", "BEGIN", CLAIM, WORK, "COMMIT"})
    void cancelAtEachStepLosesAndDoublesNothing(String step) {
        for (boolean onReply : List.of(false, true)) {
            sql("truncate effects, hashfilter_keys");
            pool = DATABASE.pool(proxy.r2dbcUrl(), 1);
            set = strings(pool).build();
            Disposable.Swap running = Disposables.swap();
            proxy.at(step, onReply, () -> {
                running.dispose();
                return true;
            });
            running.update(deliver("a", "b").subscribe());
            eventually(() -> assertThat(running.isDisposed()).isTrue());
            assertEachOnceAfterARedelivery();
        }
    }

    /** The cancel comes from another thread, at a random moment of the claim's life. */
    @Test
    void cancelRacingTheWholeClaimLosesAndDoublesNothing() {
        pool = DATABASE.pool(1);
        set = strings(pool).build();
        Random random = new Random(8);
        int life = 1;
        for (int round = 0; round < 200; round++) {
            Disposable running = deliver("a" + round, "b" + round).subscribe();
            LockSupport.parkNanos(random.nextInt(life));
            running.dispose();
            deliver("a" + round, "b" + round).block(PATIENCE);
            long start = System.nanoTime();
            deliver("c" + round, "d" + round).block(PATIENCE);
            life = (int) Math.min(System.nanoTime() - start, 50_000_000);
        }
        assertThat(effects()).hasSize(800).doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @ValueSource(strings = {"database", CLAIM, "COMMIT"})
    void silentServerTimesOutAndItsConnectionIsReplaced(String step) {
        PostgresSharedSet<String> patient = set;
        if (!step.equals("database")) {
            set.size().block();
        }
        set = strings(pool).timeout(Duration.ofMillis(400)).build();
        CountDownLatch resume = new CountDownLatch(1);
        proxy.at(step, true, () -> {
            Ledger.await(resume);
            return true;
        });
        StepVerifier.create(deliver("a", "b"))
                .expectError(R2dbcTimeoutException.class)
                .verify(PATIENCE);
        if (!step.equals("database")) {
            assertThat(patient.contains("other").block(PATIENCE)).isFalse();
        }
        resume.countDown();
        set = patient;
        assertEachOnceAfterARedelivery();
    }

    @Test
    void statementThatOutlastsTheTimeoutAfterACancelCostsItsConnection() {
        set.size().block();
        PostgresSharedSet<String> hasty =
                strings(pool).timeout(Duration.ofMillis(400)).build();
        SharedSet.Claim blocker = strings(DATABASE.pool).build().claim("x").block();
        Disposable running = HashFilter.<String>on(hasty)
                .runOnce(
                        "a",
                        key -> effect(hasty, key)
                                .thenMany(query(
                                        hasty.connectionFactory(), "insert into hashfilter_keys values ('seen', 'x')"))
                                .then())
                .subscribe();
        awaitSession("transactionid");
        running.dispose();
        awaitIdle(pool);
        blocker.release().block();
        assertEachOnceAfterARedelivery();
    }

    @Test
    void restartIsWaitedOutAndALongerOutageNamesTheLastReply() {
        pool = DATABASE.pool(1);
        set = strings(pool).timeout(Duration.ofSeconds(30)).build();
        set.size().block();
        CompletableFuture<Long> waiting;
        SERVER.stop();
        try {
            waiting = deliver("a", "b").toFuture();
            assertThatThrownBy(() -> strings(DATABASE.pool(1))
                            .timeout(Duration.ofMillis(400))
                            .build()
                            .contains("a")
                            .block())
                    .isInstanceOf(R2dbcTimeoutException.class)
                    .hasMessageContainingAll("within PT0.4S", "The last reply was", "Connection refused");
        } finally {
            SERVER.restart();
        }
        assertThat(waiting.join()).isEqualTo(2);
        assertEachOnceAfterARedelivery();
    }

    /** The server starts with a recovery from an empty archive, whose first answer waits while a file exists. */
    @Test
    void serverThatIsStartingUpIsWaitedFor() throws IOException {
        Path data = Path.of(sql("show data_directory").get(0));
        sql("alter system set restore_command = 'while [ -e hold ]; do sleep 0.02; done; false'");
        sql("alter system set hot_standby = off");
        SERVER.stop();
        Files.createFile(data.resolve("recovery.signal"));
        Path hold = Files.createFile(data.resolve("hold"));

        ConnectionFactory direct = ConnectionFactories.get(SERVER.r2dbcUrl());
        List<String> refusals = new CopyOnWriteArrayList<>();
        ConnectionFactory watched = new ConnectionFactory() {
            @Override
            public Mono<Connection> create() {
                return Mono.<Connection>from(direct.create())
                        .doOnError(R2dbcException.class, error -> refusals.add(error.getSqlState()));
            }

            @Override
            public ConnectionFactoryMetadata getMetadata() {
                return direct.getMetadata();
            }
        };
        set = strings(watched).timeout(Duration.ofSeconds(30)).build();
        CompletableFuture<Void> started = CompletableFuture.runAsync(SERVER::restart);
        CompletableFuture<Long> waiting;
        try {
            waiting = deliver("a", "b").toFuture();
            eventually(() -> assertThat(refusals).contains("57P03"));
        } finally {
            Files.delete(hold);
            started.join();
        }
        assertThat(waiting.join()).isEqualTo(2);
        assertEachOnceAfterARedelivery();
    }
}
