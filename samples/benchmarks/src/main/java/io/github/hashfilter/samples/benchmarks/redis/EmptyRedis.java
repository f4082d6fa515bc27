package io.github.hashfilter.samples.benchmarks.redis;

import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.redis.RedisSharedSet;
import io.github.hashfilter.servers.LoopbackRedis;
import io.lettuce.core.RedisClient;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** A benchmark on a server on loopback, which is empty for each iteration. Keys expire after an hour. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(jvmArgs = {"-Xms256m", "-Xmx256m"})
@Warmup(iterations = 6)
@Measurement(iterations = 5)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public abstract class EmptyRedis {
    static final Duration TTL = Duration.ofHours(1);

    StatefulRedisConnection<byte[], byte[]> connection;
    private LoopbackRedis server;
    private RedisClient client;

    @Setup
    public void start() {
        server = LoopbackRedis.start();
        client = RedisClient.create(server.url());
        connection = client.connect(ByteArrayCodec.INSTANCE);
    }

    @Setup(Level.Iteration)
    public void empty() {
        connection.sync().flushall();
    }

    @TearDown
    public void stop() {
        client.shutdown();
        server.close();
    }

    RedisSharedSet<String> newSet() {
        return RedisSharedSet.builder(connection, "seen", KeyCodec.strings())
                .expireAfterFirstSeen(TTL)
                .build();
    }
}
