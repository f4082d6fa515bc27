package io.github.hashfilter.postgres;

import static io.github.hashfilter.postgres.TestDatabase.SERVER;
import static io.github.hashfilter.postgres.TestDatabase.awaitIdle;
import static io.github.hashfilter.postgres.TestDatabase.awaitSession;
import static io.github.hashfilter.postgres.TestDatabase.effect;
import static io.github.hashfilter.postgres.TestDatabase.effects;
import static io.github.hashfilter.postgres.TestDatabase.keys;
import static io.github.hashfilter.postgres.TestDatabase.query;
import static io.github.hashfilter.postgres.TestDatabase.strings;
import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.SharedSet;
import io.netty.util.ResourceLeakDetector.Level;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.R2dbcException;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.reactivestreams.Publisher;
import org.springframework.r2dbc.connection.R2dbcTransactionManager;
import org.springframework.r2dbc.connection.TransactionAwareConnectionFactoryProxy;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.test.StepVerifier;

/** What a handler may do in its claim's transaction. The pool has one connection, unless a test needs more. */
@Timeout(60)
class PostgresTransactionTest {
    @RegisterExtension
    static final TestDatabase DATABASE = new TestDatabase(Level.PARANOID);

    private final IllegalStateException failure = new IllegalStateException("work");
    private ConnectionPool pool;
    private PostgresSharedSet<String> set;
    private HashFilter<String> filter;
    private DatabaseClient client;
    private TransactionalOperator spring;

    @BeforeEach
    void onOneConnection() {
        use(DATABASE.pool(1), Duration.ofSeconds(5));
    }

    private void use(ConnectionPool connections, Duration timeout) {
        pool = connections;
        set = strings(pool).timeout(timeout).build();
        filter = HashFilter.on(set);
        client = DatabaseClient.create(set.connectionFactory());
        spring = TransactionalOperator.create(new R2dbcTransactionManager(set.connectionFactory()));
    }

    private Mono<Void> write(String key) {
        return client.sql("insert into effects values (:key)").bind("key", key).then();
    }

    private Mono<Void> writeAndFail(String key) {
        return write(key).then(Mono.error(failure));
    }

    private Mono<Connection> connection() {
        return Mono.from(set.connectionFactory().create());
    }

    private void assertFailsAndKeepsNothing(Mono<?> work, String message) {
        assertThatThrownBy(() -> filter.runOnce("a", key -> work).block(PATIENCE))
                .hasMessageContaining(message);
        assertThat(keys()).isEmpty();
        assertThat(effects()).isEmpty();
        assertThat(filter.runOnce("a", key -> effect(set, key)).block(PATIENCE)).isEqualTo("a");
    }

    @Test
    void keyAndWritesCommitTogether() {
        Sinks.Empty<Void> finish = Sinks.empty();
        CompletableFuture<String> written = new CompletableFuture<>();
        CompletableFuture<Void> done = filter.runOnce(
                        "a",
                        key -> write("spring")
                                .then(effect(set, "plain").doOnNext(written::complete))
                                .then(finish.asMono()))
                .toFuture();
        written.join();
        assertThat(effects()).isEmpty();
        finish.tryEmitEmpty().orThrow();
        done.join();
        assertThat(keys()).containsExactly("a");
        assertThat(effects()).containsExactly("plain", "spring");
    }

    @Test
    void failureUndoesTheWrites() {
        assertFailsAndKeepsNothing(writeAndFail("x"), "work");
    }

    @Test
    void outsideAHandlerTheFactoryIsTheUsers() {
        spring.transactional(write("kept")).block();
        spring.transactional(writeAndFail("undone")).onErrorComplete().block();
        assertThat(effects()).containsExactly("kept");
    }

    @Test
    void swallowedSqlErrorFailsTheCommit() {
        assertFailsAndKeepsNothing(
                write("x").then(client.sql("select 1 / 0").then().onErrorComplete()), "ROLLBACK");
    }

    @Test
    void handlerThatRollsBackInSqlDoesNotSucceed() {
        assertFailsAndKeepsNothing(write("x").then(client.sql("rollback").then()), "SQL of its own");
    }

    @Test
    void commitThatTheServerRefusesLeavesACleanConnection() {
        TestDatabase.sql("create table deferred (n int unique deferrable initially deferred)");
        assertFailsAndKeepsNothing(
                client.sql("insert into deferred values (1), (1)").then(), "duplicate key");
    }

    @Test
    void handlersTransactionIsASavepoint() {
        filter.runOnce(
                        "a",
                        key -> spring.transactional(write("kept"))
                                .then(spring.transactional(writeAndFail("undone"))
                                        .onErrorComplete())
                                .then(spring.transactional(
                                                client.sql("select 1 / 0").then())
                                        .onErrorComplete())
                                .then(write("later")))
                .block();
        assertThat(effects()).containsExactly("kept", "later");
    }

    @Test
    void handlersCommitDoesNotOutliveTheClaimsFailure() {
        assertFailsAndKeepsNothing(spring.transactional(write("x")).then(Mono.error(failure)), "work");
    }

    @Test
    void transactionsSideBySideInOneHandlerAllCommit() {
        filter.runOnce(
                        "a",
                        key -> Flux.just("x", "y", "z")
                                .flatMap(each -> spring.transactional(write(each)))
                                .then())
                .block();
        assertThat(effects()).containsExactly("x", "y", "z");
    }

    @Test
    void rollbackThatUndoesAnothersWriteFailsTheClaim() {
        assertFailsAndKeepsNothing(
                connection()
                        .flatMap(own -> Mono.from(own.beginTransaction())
                                .then(write("beside"))
                                .then(Mono.from(own.rollbackTransaction()))),
                "undid statements that ran beside it");
    }

    @Test
    void transactionLeftOpenFailsTheClaim() {
        assertFailsAndKeepsNothing(connection().flatMap(own -> Mono.from(own.beginTransaction())), "neither committed");
    }

    @Test
    void connectionRefusesUseAfterTheClaim() {
        record Kept(Connection connection, Statement statement, Result result) {}
        Kept kept = filter.runOnce(
                        "a",
                        key -> connection().flatMap(own -> {
                            Statement late = own.createStatement("insert into effects values ($1)")
                                    .bind(0, "late");
                            return Mono.from(own.close())
                                    .then(Mono.from(late.execute()))
                                    .map(result -> new Kept(own, late, result));
                        }))
                .block();
        assertThatThrownBy(() -> kept.connection.createStatement("select 1")).hasMessageContaining("has ended");
        for (Publisher<?> use :
                List.of(kept.statement.execute(), kept.result.getRowsUpdated(), kept.connection.beginTransaction())) {
            assertThatThrownBy(() -> Flux.from(use).blockLast()).hasMessageContaining("has ended");
        }
        assertThat(effects()).isEmpty();
    }

    @Test
    void handlerHasTheSessionsSettingsAndLeavesThemAsTheyWere() {
        Mono<String> settings = query(
                        set.connectionFactory(),
                        "select current_setting('lock_timeout') || current_setting('enable_seqscan') || current_setting('statement_timeout')")
                .single();
        query(pool, "set lock_timeout = '7s'").blockLast();
        assertThat(filter.runOnce("a", key -> settings).block()).isEqualTo("7son0");
        assertThat(filter.runOnce(
                                "b",
                                key -> connection()
                                        .flatMap(own -> Mono.from(own.setStatementTimeout(Duration.ofSeconds(9))))
                                        .then(settings))
                        .block())
                .isEqualTo("7son9s");
        assertThat(settings.block()).isEqualTo("7son0");
    }

    @Test
    void setCallsAndClaimsWithinAHandlerJoinItsTransaction() {
        PostgresSharedSet<String> other = PostgresSharedSet.builder(
                        set.connectionFactory(), "other", KeyCodec.strings())
                .build();
        Mono<List<Boolean>> calls = Flux.concat(
                        set.contains("a"),
                        other.insert("b"),
                        other.insert("b"),
                        other.insert("c").then(other.remove("c")),
                        filter.runOnce("a", key -> Mono.just(true)).hasElement(),
                        HashFilter.<String>on(other)
                                .runOnce("d", key -> effect(set, key))
                                .hasElement())
                .collectList();
        filter.runOnce("a", key -> calls.then(Mono.error(failure)))
                .onErrorComplete(error -> error == failure)
                .block(PATIENCE);
        assertThat(keys()).isEmpty();
        assertThat(filter.runOnce("a", key -> calls).block(PATIENCE))
                .containsExactly(true, true, false, true, false, true);
        assertThat(keys()).containsExactly("a", "b", "d");
        assertThat(effects()).containsExactly("d");
    }

    @Test
    void nestedClaimsSideBySideFailAlone() {
        filter.runOnce(
                        "a",
                        outer -> spring.transactional(Flux.just("b", "bad", "c", "b")
                                .flatMap(row -> filter.runOnce(
                                                row, key -> key.equals("bad") ? writeAndFail(key) : write(key))
                                        .onErrorComplete(error -> error == failure))
                                .then()))
                .block(PATIENCE);
        assertThat(keys()).containsExactly("a", "b", "c");
        assertThat(effects()).containsExactly("b", "c");
    }

    @Test
    void fallbackAfterACancelledNestedClaimIsKept() {
        Sinks.Empty<Void> giveUp = Sinks.empty();
        Mono<Void> slow =
                write("undone").then(client.sql("select pg_sleep(0.4)").then());
        CompletableFuture<Void> done = filter.runOnce(
                        "a",
                        outer -> filter.runOnce("b", key -> slow)
                                .takeUntilOther(giveUp.asMono())
                                .then(write("fallback")))
                .toFuture();
        awaitSession("PgSleep");
        giveUp.tryEmitEmpty().orThrow();
        done.join();
        assertThat(keys()).containsExactly("a");
        assertThat(effects()).containsExactly("fallback");
    }

    @Test
    void nestedClaimsThatWantEachOthersKeysFailOneSideAndDoNotHang() {
        use(DATABASE.pool, Duration.ofSeconds(5));
        SharedSet.Claim a = set.claim("a").block();
        SharedSet.Claim b = set.claim("b").block();
        BiFunction<SharedSet.Claim, String, Mono<String>> nested = (outer, key) -> filter.runOnce(key, Mono::just)
                .contextWrite(outer.transaction())
                .flatMap(result -> outer.confirm().thenReturn("done"))
                .onErrorResume(error -> outer.release().thenReturn(error.getMessage()));
        assertThat(Flux.merge(nested.apply(a, "b"), nested.apply(b, "a"))
                        .collectList()
                        .block(PATIENCE))
                .containsExactlyInAnyOrder("done", "deadlock detected");
    }

    @Test
    void claimWithinACallersSpringTransactionCommitsByItself() {
        use(DATABASE.pool(2), Duration.ofSeconds(5));
        spring.transactional(write("callers")
                        .then(filter.runOnce("a", this::write))
                        .then(filter.runOnce("b", key -> spring.transactional(write(key))))
                        .then(filter.runOnce("c", this::writeAndFail)))
                .onErrorComplete(error -> error == failure)
                .block(PATIENCE);
        assertThat(keys()).containsExactly("a", "b");
        assertThat(effects()).containsExactly("a", "b");
    }

    @Test
    void claimDoesNotTakeTheCallersConnectionFromSpringsProxy() {
        ConnectionPool two = DATABASE.pool(2);
        set = strings(new TransactionAwareConnectionFactoryProxy(two)).build();
        TransactionalOperator.create(new R2dbcTransactionManager(two))
                .transactional(DatabaseClient.create(two)
                        .sql("insert into effects values ('callers')")
                        .then()
                        .then(HashFilter.<String>on(set).runOnce("a", key -> effect(set, key))))
                .block(PATIENCE);
        assertThat(effects()).containsExactly("a", "callers");
    }

    @Test
    void statementsInFlightAtACancelAreRolledBack() {
        Disposable running = filter.runOnce(
                        "a",
                        key -> connection()
                                .flatMapMany(
                                        own -> own.createStatement("insert into effects select $1 from pg_sleep(0.2)")
                                                .bind(0, "x")
                                                .add()
                                                .bind(0, "y")
                                                .add()
                                                .bind(0, "z")
                                                .execute())
                                .concatMap(Result::getRowsUpdated)
                                .then())
                .subscribe();
        awaitSession("PgSleep");
        running.dispose();
        filter.runOnce("a", this::write).block(PATIENCE);
        assertThat(effects()).containsExactly("a");
    }

    @Test
    void fluxHandlersResultsDoNotComeOutIfTheCommitFails() {
        Flux<String> work = Flux.just("x", "y")
                .concatWith(query(set.connectionFactory(), "select 1 / 0").onErrorComplete());
        StepVerifier.create(Flux.just("a").transform(filter.<String, String>processOnce(key -> work, 1)))
                .expectError(R2dbcException.class)
                .verify(PATIENCE);
    }

    @Test
    void waitingForAKeyOrForThePoolIsNoOutage() {
        Duration timeout = Duration.ofMillis(500);
        use(DATABASE.pool(2), timeout);
        SharedSet.Claim held = set.claim("a").block();
        PostgresSharedSet<String> elsewhere =
                strings(DATABASE.pool).timeout(timeout).build();
        CompletableFuture<Boolean> waitsForKey = elsewhere.insert("a").toFuture();
        SharedSet.Claim last = set.claim("b").block();
        CompletableFuture<Boolean> waitsForPool =
                strings(pool).timeout(timeout).build().insert("c").toFuture();
        TestDatabase.sql("select pg_sleep(1.3)");
        held.confirm().then(last.confirm()).block();
        assertThat(waitsForKey.join()).isFalse();
        assertThat(waitsForPool.join()).isTrue();
    }

    @Test
    void cancelledWaitGivesItsConnectionAndItsOtherKeysBack() {
        SharedSet.Claim held = strings(DATABASE.pool).build().claim("b").block();
        Disposable waiting =
                filter.runBatchOnce(List.of("a", "b"), rows -> write("x")).subscribe();
        awaitSession("transactionid");
        waiting.dispose();
        assertThat(set.insert("a").block(PATIENCE)).isTrue();
        awaitIdle(pool);
        held.release().block();
        assertThat(effects()).isEmpty();
    }

    @Test
    void repeatInAnOpenBatchHoldsNoOneUp() {
        use(DATABASE.pool, Duration.ofSeconds(5));
        set.insert("a").block();
        SharedSet.Claim batch = set.claimAll(List.of("a", "b")).block();
        assertThat(set.claim("a").block(PATIENCE)).isNull();
        batch.release().block();
    }

    @Test
    void serializationFailureInTheClaimIsRetried() {
        use(
                DATABASE.pool(SERVER.r2dbcUrl() + "?options=default_transaction_isolation=serializable", 2),
                Duration.ofSeconds(5));
        SharedSet.Claim held = set.claim("a").block();
        CompletableFuture<String> second = filter.runBatchOnce(
                        List.of("a", "b"),
                        rows -> query(set.connectionFactory(), "show transaction_isolation")
                                .single()
                                .map(level -> rows + level))
                .toFuture();
        awaitSession("transactionid");
        held.confirm().block();
        assertThat(second.join()).isEqualTo("[b]serializable");
    }

    @Test
    void moreConcurrencyThanConnectionsWaits() {
        use(DATABASE.pool(2), Duration.ofSeconds(5));
        List<String> expected =
                IntStream.range(10, 40).mapToObj(Integer::toString).toList();
        assertThat(Flux.fromIterable(expected)
                        .flatMap(key -> Flux.just(key, key))
                        .transform(filter.<String, String>processOnce(key -> effect(set, key), 32))
                        .collectList()
                        .block(PATIENCE))
                .containsExactlyInAnyOrderElementsOf(expected);
        assertThat(effects()).isEqualTo(expected);
    }
}
