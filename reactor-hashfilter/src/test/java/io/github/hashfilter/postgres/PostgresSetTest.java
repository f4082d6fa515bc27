package io.github.hashfilter.postgres;

import static io.github.hashfilter.postgres.TestDatabase.SERVER;
import static io.github.hashfilter.postgres.TestDatabase.awaitSession;
import static io.github.hashfilter.postgres.TestDatabase.keys;
import static io.github.hashfilter.postgres.TestDatabase.sql;
import static io.github.hashfilter.postgres.TestDatabase.strings;
import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.SharedSet;
import io.netty.util.ResourceLeakDetector.Level;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

/** The set's own calls, its table, and expiry. */
@Timeout(60)
class PostgresSetTest {
    @RegisterExtension
    static final TestDatabase DATABASE = new TestDatabase(Level.PARANOID);

    private static final String EXPIRE_ALL = "update hashfilter_keys set expires_at = now() - interval '1 second'";

    private final PostgresSharedSet<String> set = strings(DATABASE.pool).build();
    private final PostgresSharedSet<String> expiring =
            strings(DATABASE.pool).expireAfterFirstSeen(Duration.ofHours(1)).build();

    private static List<String> numbers(int count) {
        return IntStream.range(0, count).mapToObj(Integer::toString).toList();
    }

    @Test
    void randomCallsAgreeWithAModel() {
        Random random = new Random(5);
        Set<String> model = new HashSet<>();
        for (int step = 0; step < 150; step++) {
            List<String> some = random.ints(1 + random.nextInt(6), 0, 25)
                    .mapToObj(i -> "k".repeat(i * 20))
                    .toList();
            String key = some.get(0);
            switch (random.nextInt(6)) {
                case 0 -> assertThat(set.insert(key).block()).isEqualTo(model.add(key));
                case 1 -> assertThat(set.remove(key).block()).isEqualTo(model.remove(key));
                case 2 -> assertThat(set.size().block()).isEqualTo(model.size());
                case 3 ->
                    assertThat(set.lookUp(some).block())
                            .isEqualTo(some.stream().map(model::contains).toList());
                default -> {
                    SharedSet.Insertion insertion = set.insertAll(some);
                    List<Boolean> fresh = some.stream().map(model::add).toList();
                    assertThat(insertion.answers().block()).isEqualTo(fresh);
                    int from = random.nextInt(some.size());
                    insertion.takeBack(from).block();
                    IntStream.range(from, some.size()).filter(fresh::get).forEach(i -> model.remove(some.get(i)));
                }
            }
        }
    }

    @Test
    void takeBackLeavesAKeyThatAnotherHasInsertedSince() {
        SharedSet.Insertion first = set.insertAll(List.of("a", "b"));
        first.answers().block();
        set.remove("a").block();
        set.insert("a").block();
        first.takeBack(0).block();
        assertThat(keys()).containsExactly("a");
    }

    @Test
    void takeBackStopsAnInsertThatWaitsForAClaim() {
        SharedSet.Claim held = set.claim("b").block();
        SharedSet.Insertion insertion = set.insertAll(List.of("a", "b"));
        insertion.answers().onErrorComplete().subscribe();
        awaitSession("transactionid");
        insertion.takeBack(0).block(PATIENCE);
        held.release().block();
        assertThat(keys()).isEmpty();
    }

    @Test
    void keysAreExactAtAnySize() {
        PostgresSharedSet<byte[]> bytes =
                PostgresSharedSet.builder(DATABASE.pool, "b", KeyCodec.bytes()).build();
        List<byte[]> offered = new ArrayList<>(List.of(new byte[0], new byte[] {0}, "{\\x,\"'}".getBytes(UTF_8)));
        for (int size : new int[] {255, 256, 257, 3_000, 1 << 20}) {
            byte[] key = new byte[size];
            new Random(1).nextBytes(key);
            offered.add(key.clone());
            key[size - 1]++;
            offered.add(key);
        }
        assertThat(bytes.insertAll(offered).answers().block()).containsOnly(true);
        assertThat(bytes.insertAll(offered).answers().block()).containsOnly(false);
        assertThat(bytes.lookUp(offered).block()).containsOnly(true);
        String shortened = sql("select encode(key, 'hex') from hashfilter_keys where length(key) = 256")
                .get(0);
        assertThat(bytes.contains(HexFormat.of().parseHex(shortened)).block()).isFalse();
        StepVerifier.create(bytes.insert(new byte[(1 << 20) + 1]))
                .verifyErrorSatisfies(error -> assertThat(error).hasMessageContaining("over the limit of 1 MiB"));
    }

    @Test
    void rowsOfLayoutOneAreRead() {
        sql("""
                insert into hashfilter_keys (set_name, key) values ('seen', 'a'),
                    ('seen', convert_to(repeat('x', 255), 'UTF8')),
                    ('seen', convert_to(repeat('y', 224), 'UTF8') || sha256(convert_to(repeat('y', 256), 'UTF8')))""");
        assertThat(set.lookUp(List.of("a", "x".repeat(255), "y".repeat(256), "y".repeat(257)))
                        .block())
                .containsExactly(true, true, true, false);
    }

    @Test
    void anyNameIsASetOfItsOwn() {
        List<PostgresSharedSet<String>> sets = Stream.of(
                        "", "\0", "'; drop table effects; --", "\ud800", "?", "n".repeat(9_000), "n".repeat(9_001))
                .map(name -> PostgresSharedSet.builder(DATABASE.pool, name, KeyCodec.strings())
                        .build())
                .toList();
        assertThat(sets).allMatch(each -> each.insert("a").block());
        sets.get(0).clear().block();
        assertThat(sets).extracting(each -> each.size().block()).containsExactly(0L, 1L, 1L, 1L, 1L, 1L, 1L);
    }

    @Test
    void clearRemovesMoreThanOneTransactionsWorthAndLeavesClaims() {
        sql("insert into hashfilter_keys select 'seen', int4send(n) from generate_series(1, 10500) n");
        SharedSet.Claim claim = set.claim("a").block();
        set.clear().block(PATIENCE);
        claim.confirm().block();
        assertThat(keys()).containsExactly("a");
    }

    @Test
    void missingTableSaysWhatToRunAndManyMayCreateItAtOnce() {
        sql("create schema \"My Schema\"");
        for (int round = 0; round < 4; round++) {
            PostgresSharedSet<String> odd =
                    strings(DATABASE.pool).table("My Schema.k\"; $1 %s" + round).build();
            for (Mono<?> call : List.of(odd.contains("a"), odd.claim("a"), odd.insert("a"), odd.clear())) {
                assertThatThrownBy(call::block).hasMessageContainingAll("createTable()", "create table \"My Schema\".");
            }
            Flux.range(0, 8).flatMap(i -> odd.createTable()).blockLast();
            SharedSet.Claim claim = odd.claim("a").block();
            odd.createTable().block();
            claim.confirm().block();
            assertThat(odd.size().block()).isOne();
        }
        assertThat(sql("select indexname from pg_indexes where schemaname = 'My Schema'"))
                .hasSize(8);
    }

    @Test
    void theManualsDdlMakesTheSameTable() throws IOException {
        String page = Files.readString(Path.of("../docs/postgres.md"));
        int start = page.indexOf("```sql") + "```sql".length();
        sql("create schema manual");
        sql("set local search_path = manual;" + page.substring(start, page.indexOf("```", start)));
        String shape = """
                select concat_ws(' ', column_name, data_type, is_nullable) from information_schema.columns
                where table_schema = $1 and table_name = 'hashfilter_keys'
                union select replace(indexdef, $1, '') from pg_indexes where schemaname = $1 and tablename = 'hashfilter_keys'
                union select obj_description(($1 || '.hashfilter_keys')::regclass)""";
        assertThat(sql(shape, "manual")).hasSize(7).hasSameElementsAs(sql(shape, "public"));
    }

    @Test
    void badSettingsAreRefused() {
        PostgresSharedSet.Builder<String> builder = strings(DATABASE.pool);
        for (String table : List.of("", "a.", "a.b.c", "a\0", "x".repeat(64))) {
            assertThatThrownBy(() -> builder.table(table)).hasMessageContaining("SCHEMA.NAME");
        }
        assertThatThrownBy(() -> builder.timeout(Duration.ZERO)).hasMessageContaining("The timeout");
        assertThatThrownBy(() -> builder.expireAfterFirstSeen(Duration.ofDays(40_000)))
                .hasMessageContaining("to live");
    }

    @Test
    void wrongDatabaseFailsAtOnce() {
        String url = SERVER.r2dbcUrl().replaceFirst("/postgres$", "/absent");
        assertThatThrownBy(() -> strings(DATABASE.pool(url, 1))
                        .timeout(Duration.ofHours(1))
                        .build()
                        .size()
                        .block(PATIENCE))
                .hasMessageContaining("\"absent\" does not exist");
    }

    @Test
    void expiredKeyIsAbsentAtOnceAndOnlyOneClaimsIt() {
        expiring.insert("a").block();
        sql(EXPIRE_ALL);
        assertThat(expiring.contains("a").block()).isFalse();
        assertThat(expiring.size().block()).isZero();
        assertThat(expiring.remove("a").block()).isFalse();
        expiring.claim("a").block().release().block();
        SharedSet.Claim first = expiring.claim("a").block();
        CompletableFuture<SharedSet.Claim> second = expiring.claim("a").toFuture();
        awaitSession("transactionid");
        first.confirm().block();
        assertThat(second.join()).isNull();
        assertThat(expiring.contains("a").block()).isTrue();
    }

    @Test
    void batchHoldsItsExpiredKeysBesideItsNewOnes() {
        set.insert("expired").block();
        sql(EXPIRE_ALL);
        set.insert("live").block();
        assertThat(HashFilter.<String>on(set)
                        .runBatchOnce(List.of("new", "live", "expired"), Mono::just)
                        .block())
                .containsExactly("new", "expired");
        assertThat(set.size().block()).isEqualTo(3);
    }

    @Test
    void setsThatShareATableKeepTheirOwnLifetimes() {
        PostgresSharedSet<String> brief = PostgresSharedSet.builder(DATABASE.pool, "brief", KeyCodec.strings())
                .expireAfterFirstSeen(Duration.ofMillis(1))
                .build();
        set.insert("stays").block();
        expiring.insert("hour").block();
        brief.insert("gone").block();
        eventually(() -> {
            brief.insert("sweeps").block();
            assertThat(keys()).contains("stays", "hour").doesNotContain("gone");
        });
    }

    @Test
    void expiredRowsAreDeletedABoundedNumberAtATimeAndNotUnderAClaim() {
        set.insertAll(numbers(2_500)).answers().block();
        sql(EXPIRE_ALL);
        SharedSet.Claim held = set.claim("7").block();
        expiring.insert("a").block();
        assertThat(sql("select count(*) from hashfilter_keys")).containsExactly("1501");
        expiring.insert("b").block();
        expiring.insert("c").block();
        held.confirm().block();
        assertThat(keys()).containsExactly("7", "a", "b", "c");
    }

    @Test
    void lifeOfAKeyStartsWhenLongWorkEnds() {
        PostgresSharedSet<String> brief = strings(DATABASE.pool)
                .expireAfterFirstSeen(Duration.ofSeconds(10))
                .build();
        String end = HashFilter.<String>on(brief)
                .runOnce(
                        "a",
                        key -> TestDatabase.query(
                                        brief.connectionFactory(), "select clock_timestamp()::text from pg_sleep(0.15)")
                                .single())
                .block();
        assertThat(sql("select expires_at >= $1::timestamptz + interval '10 s' from hashfilter_keys", end))
                .containsExactly("true");
    }

    @Test
    void lookUpInASetWithNoStatisticsReadsOnlyItsKeys() {
        sql("insert into hashfilter_keys select 'seen', n::text::bytea from generate_series(0, 199) n");
        PostgresSharedSet<String> alone = strings(DATABASE.pool(1)).build();
        Mono<Long> rowsRead =
                TestDatabase.query(alone.connectionFactory(), """
                        select pg_stat_get_xact_tuples_returned('hashfilter_keys'::regclass)
                            + pg_stat_get_xact_tuples_returned('hashfilter_keys_pkey'::regclass)""").single().map(Long::parseLong);
        assertThat(HashFilter.<String>on(alone)
                        .runOnce("a", key -> alone.lookUp(numbers(20)).then(rowsRead))
                        .block())
                .isBetween(20L, 40L);
    }

    @Test
    void planOfASmallTableDoesNotReadAllOfItForEachKey() {
        PostgresSharedSet<String> alone = strings(DATABASE.pool(1)).build();
        alone.insert("7").block();
        sql("analyze hashfilter_keys");
        Mono<String> scans = TestDatabase.query(
                        alone.connectionFactory(), "select pg_stat_get_xact_numscans('hashfilter_keys'::regclass)")
                .single();
        assertThat(HashFilter.<String>on(alone)
                        .runBatchOnce(numbers(50), rows -> scans)
                        .block())
                .isEqualTo("0");
    }
}
