package io.github.hashfilter.redis;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.internal.redis.KeyLayout;
import io.github.hashfilter.internal.redis.Lease;
import io.github.hashfilter.internal.redis.RedisChunk;
import io.github.hashfilter.internal.redis.Script;
import io.github.hashfilter.internal.redis.ScriptRunner;
import io.github.hashfilter.internal.redis.Server;
import io.github.hashfilter.internal.set.ByteView;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * One set for several processes, in Redis 6.2 or later, or a server with the same commands such as Valkey. Every
 * operator works on it. A chunk is decided in one pipelined round trip, and rows come out on Lettuce's event loop
 * unless {@code runOn} says otherwise.
 *
 * <p>Of all who offer a key, exactly one is told that it is new, even if Lettuce replays the command after a reconnect.
 * A chunk's keys go in before its rows come out; those of rows that are never emitted are taken back as a best effort,
 * and a crash or an outage can lose those rows. {@code processOnce} loses none: it holds a lease while its handler
 * runs, and runs each key's handler to success at least once. A server that cannot answer gives an error, never a
 * guess.
 *
 * <p>The server must not evict keys, and a set logs a warning if it may. The connection stays the caller's, to share
 * and to close. A set is thread-safe, and its monos send nothing until they are subscribed to.
 *
 * <p>Lettuce is an optional dependency: add {@code io.lettuce:lettuce-core}. A module requires {@code lettuce.core},
 * and also {@code io.netty.handler} and {@code io.netty.resolver.dns}, which Lettuce needs but does not declare.
 *
 * @param <K> the type of the keys
 */
@SuppressWarnings("exports") // Lettuce is optional, so a module that uses this class requires it itself.
public final class RedisSharedSet<K> implements SharedSet<K> {
    static {
        ByteView.register(RedisSharedSet.class, set -> ((RedisSharedSet<?>) set).byteView());
    }

    private final ScriptRunner runner;
    private final Function<K, byte[]> encoder;
    private final Duration lease;

    private RedisSharedSet(ScriptRunner runner, Function<K, byte[]> encoder, Duration lease) {
        this.runner = runner;
        this.encoder = encoder;
        this.lease = lease;
    }

    /**
     * Starts a set on a single server.
     *
     * @param connection opened with {@code ByteArrayCodec.INSTANCE}
     * @param name any text; all who use one name share one set, and must use one codec
     * @param codec how keys become bytes
     * @param <K> the type of the keys
     * @return a new builder
     */
    public static <K> Builder<K> builder(
            StatefulRedisConnection<byte[], byte[]> connection, String name, KeyCodec<K> codec) {
        return new Builder<>(Server.of(connection), name, codec);
    }

    /**
     * Starts a set on a cluster, where it spreads over up to 16 masters.
     *
     * @param connection opened with {@code ByteArrayCodec.INSTANCE}
     * @param name any text; all who use one name share one set, and must use one codec
     * @param codec how keys become bytes
     * @param <K> the type of the keys
     * @return a new builder
     */
    public static <K> Builder<K> builder(
            StatefulRedisClusterConnection<byte[], byte[]> connection, String name, KeyCodec<K> codec) {
        return new Builder<>(Server.of(connection), name, codec);
    }

    /**
     * Inserts a key, for each subscription. After an error or a cancel it may or may not be in the set.
     *
     * @param key at most 1 MiB encoded
     * @return whether it was new
     */
    public Mono<Boolean> insert(K key) {
        return only(key, RedisChunk::answers);
    }

    /**
     * Looks a key up.
     *
     * @param key at most 1 MiB encoded
     * @return whether it is in the set
     */
    public Mono<Boolean> contains(K key) {
        return only(key, RedisChunk::lookUp);
    }

    /**
     * Removes a key.
     *
     * @param key at most 1 MiB encoded
     * @return whether it was in the set
     */
    public Mono<Boolean> remove(K key) {
        return only(key, RedisChunk::remove);
    }

    /** {@return how many keys there are, counted shard by shard} */
    public Mono<Long> size() {
        return shards().flatMap(shard -> runner.run(Script.COUNT, new byte[][] {shard}))
                .map(Long::parseLong)
                .reduce(0L, Long::sum);
    }

    /**
     * Removes every key of this set, shard by shard. Claims in progress go on.
     *
     * @return completes when every shard is gone
     */
    public Mono<Void> clear() {
        return shards().flatMap(runner::unlink).then().contextWrite(ScriptRunner::hideDiscards);
    }

    @Override
    public Mono<List<Boolean>> lookUp(List<? extends K> keys) {
        return Mono.defer(() -> chunkOf(keys).lookUp());
    }

    @Override
    public Insertion insertAll(List<? extends K> keys) {
        return chunkOf(keys);
    }

    /**
     * Takes a {@link Builder#lease lease} on a key, waiting while another holds it, and renews it until the claim ends.
     * Empty if the key is in the set.
     */
    @Override
    public Mono<Claim> claim(K key) {
        return Mono.defer(() -> Lease.acquire(runner, List.of(encoder.apply(key)), lease));
    }

    /**
     * Takes a lease on each absent key, as {@link #claim} does. A batch that meets no other is claimed in one round
     * trip, and confirmed in one more.
     */
    @Override
    public Mono<BatchClaim> claimAll(List<? extends K> keys) {
        return Mono.defer(() -> Lease.acquire(runner, encodeAll(keys), lease));
    }

    private Mono<Boolean> only(K key, Function<RedisChunk, Mono<List<Boolean>>> question) {
        List<K> keys = List.of(requireNonNull(key, "key"));
        return Mono.defer(() -> question.apply(chunkOf(keys))).map(answers -> answers.get(0));
    }

    private Flux<byte[]> shards() {
        return Flux.range(0, KeyLayout.SHARDS).map(runner.layout::shard);
    }

    private RedisChunk chunkOf(List<? extends K> keys) {
        return new RedisChunk(runner, encodeAll(keys));
    }

    private List<byte[]> encodeAll(List<? extends K> keys) {
        return keys.stream().map(encoder).toList();
    }

    private ByteView<K, SharedSet<byte[]>> byteView() {
        return new ByteView<>(encoder, new RedisSharedSet<byte[]>(runner, Function.identity(), lease));
    }

    /**
     * Configures a set. Not thread-safe.
     *
     * @param <K> the type of the keys
     */
    public static final class Builder<K> {
        /** The scripts' FOREVER. */
        private static final long FOREVER_MICROS = 1L << 52;

        private static final Duration LONGEST = Duration.ofDays(36_500);

        private final Server server;
        private final String name;
        private final KeyCodec<K> codec;
        private long ttlMicros = FOREVER_MICROS;
        private Duration timeout = Duration.ofSeconds(5);
        private Duration lease = Duration.ofSeconds(30);

        private Builder(Server server, String name, KeyCodec<K> codec) {
            this.server = server;
            this.name = requireNonNull(name, "name");
            this.codec = requireNonNull(codec, "codec");
        }

        /**
         * Forgets a key this long after it was inserted, by the server's clock.
         *
         * @param ttl from a millisecond to 100 years; by default keys stay
         * @return this builder
         * @throws IllegalArgumentException if it is out of that range
         */
        public Builder<K> expireAfterFirstSeen(Duration ttl) {
            ttlMicros = TimeUnit.MICROSECONDS.convert(checked(ttl, "The time to live"));
            return this;
        }

        /**
         * Sets how long to wait for each answer, also from a server that is away, loading, busy or failing over. A
         * stream fails at most five seconds after that, which is the time allowed for taking its keys back.
         *
         * @param timeout from a millisecond to 100 years; by default five seconds
         * @return this builder
         * @throws IllegalArgumentException if it is out of that range
         */
        public Builder<K> timeout(Duration timeout) {
            this.timeout = checked(timeout, "The timeout");
            return this;
        }

        /**
         * Sets how soon another process takes over a claimed key whose holder has died. A live holder renews its lease
         * three times in that time, so it should be longer than any pause or outage that a holder survives.
         *
         * @param lease from a millisecond to 100 years; by default 30 seconds
         * @return this builder
         * @throws IllegalArgumentException if it is out of that range
         */
        public Builder<K> lease(Duration lease) {
            this.lease = checked(lease, "The lease");
            return this;
        }

        /** {@return the set; nothing is sent until it is used} */
        public RedisSharedSet<K> build() {
            return new RedisSharedSet<>(
                    new ScriptRunner(server, name, ttlMicros, timeout), ByteView.copying(codec::encode), lease);
        }

        private static Duration checked(Duration time, String what) {
            if (time.compareTo(Duration.ofMillis(1)) < 0 || time.compareTo(LONGEST) > 0) {
                throw new IllegalArgumentException(what + " must be from a millisecond to 100 years, but is " + time);
            }
            return time;
        }
    }
}
