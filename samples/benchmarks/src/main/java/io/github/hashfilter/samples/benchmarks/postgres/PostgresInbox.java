package io.github.hashfilter.samples.benchmarks.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.postgres.PostgresSharedSet;
import io.github.hashfilter.servers.LoopbackPostgres;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * One consumer posts messages to a ledger, each once, on a server on loopback whose commits are durable. All ways use
 * the same driver, pool and tables.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(jvmArgs = {"-Xms512m", "-Xmx512m"})
@Warmup(iterations = 6)
@Measurement(iterations = 5)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class PostgresInbox {
    private static final int LIST = 500;
    private static final String NAME = "payments";

    /** The contenders. The slowest gets fewer messages. */
    public enum Way {
        HASHFILTER(40_000),
        BATCH_BY_HAND(40_000),
        PER_MESSAGE(1_000);

        final int messages;

        Way(int messages) {
            this.messages = messages;
        }
    }

    @Param
    public Way way;

    @Param("0")
    public int resentPercent;

    private LoopbackPostgres server;
    private ConnectionPool pool;
    private PostgresSharedSet<String> set;
    private List<String> messages;

    @Setup
    public void start() {
        server = LoopbackPostgres.start();
        pool = new ConnectionPool(ConnectionPoolConfiguration.builder(ConnectionFactories.get(server.r2dbcUrl()))
                .initialSize(2)
                .maxSize(2)
                .build());
        set = PostgresSharedSet.builder(pool, NAME, KeyCodec.strings()).build();
        set.createTable().block();
        sql("create table ledger (id text not null, cents bigint not null)");
        Random random = new Random(1);
        messages = new ArrayList<>();
        while (messages.size() < way.messages) {
            boolean resent = !messages.isEmpty() && random.nextInt(100) < resentPercent;
            messages.add(
                    resent
                            ? messages.get(random.nextInt(messages.size()))
                            : new UUID(random.nextLong(), random.nextLong()).toString());
        }
    }

    @Setup(Level.Iteration)
    public void empty() {
        sql("truncate ledger, hashfilter_keys");
    }

    @TearDown(Level.Iteration)
    public void checkLedger() {
        List<String> posted = sql("select id from ledger");
        Set<String> expected = new HashSet<>(messages);
        if (posted.size() != expected.size() || !new HashSet<>(posted).equals(expected)) {
            throw new IllegalStateException(
                    "The ledger has " + posted.size() + " rows for " + expected.size() + " keys");
        }
    }

    @TearDown
    public void stop() {
        pool.dispose();
        server.close();
    }

    @Benchmark
    public void time() {
        HashFilter<String> filter = HashFilter.on(set);
        Flux<String> source = Flux.fromIterable(messages);
        Flux<Long> posted = switch (way) {
            case HASHFILTER ->
                source.buffer(LIST)
                        .concatMap(list -> filter.runBatchOnce(
                                list,
                                fresh -> Mono.usingWhen(
                                        set.connectionFactory().create(),
                                        connection -> post(connection, fresh),
                                        Connection::close)));
            case BATCH_BY_HAND ->
                source.buffer(LIST).concatMap(list -> inTransaction(connection -> postNew(connection, list)));
            case PER_MESSAGE -> source.concatMap(id -> inTransaction(connection -> postIfNew(connection, id)));
        };
        posted.blockLast();
    }

    private Mono<Long> inTransaction(Function<Connection, Mono<Long>> work) {
        return Mono.usingWhen(
                pool.create(),
                connection -> Mono.from(connection.beginTransaction())
                        .then(work.apply(connection))
                        .delayUntil(count -> connection.commitTransaction()),
                Connection::close);
    }

    /** The keys are sorted, or two consumers would deadlock. They come back in one row, which is quickest. */
    private static Mono<Long> postNew(Connection connection, List<String> list) {
        Statement claim = connection
                .createStatement("""
                        with fresh as (
                            insert into hashfilter_keys (set_name, key) select $1, convert_to(unnest($2), 'UTF8')
                            on conflict do nothing returning key)
                        select coalesce(array_agg(convert_from(key, 'UTF8')), '{}') from fresh""")
                .bind(0, NAME.getBytes(UTF_8))
                .bind(1, list.stream().sorted().toArray(String[]::new));
        return Flux.from(claim.execute())
                .concatMap(result ->
                        result.map(row -> new HashSet<>(List.of(requireNonNull(row.get(0, String[].class))))))
                .single()
                .flatMap(fresh ->
                        post(connection, list.stream().filter(fresh::remove).toList()));
    }

    private static Mono<Long> postIfNew(Connection connection, String id) {
        return update(connection
                        .createStatement(
                                "insert into hashfilter_keys (set_name, key) values ($1, $2) on conflict do nothing")
                        .bind(0, NAME.getBytes(UTF_8))
                        .bind(1, id.getBytes(UTF_8)))
                .flatMap(inserted -> inserted == 0
                        ? Mono.just(0L)
                        : update(connection
                                .createStatement("insert into ledger values ($1, 100)")
                                .bind(0, id)));
    }

    private static Mono<Long> post(Connection connection, List<String> ids) {
        return update(connection
                .createStatement("insert into ledger select unnest($1), 100")
                .bind(0, ids.toArray(String[]::new)));
    }

    private static Mono<Long> update(Statement statement) {
        return Flux.from(statement.execute()).concatMap(Result::getRowsUpdated).single();
    }

    private List<String> sql(String sql) {
        return Flux.usingWhen(
                        pool.create(),
                        connection -> Flux.from(connection.createStatement(sql).execute())
                                .concatMap(result -> result.map(row -> requireNonNull(row.get(0, String.class)))),
                        Connection::close)
                .toStream()
                .toList();
    }
}
