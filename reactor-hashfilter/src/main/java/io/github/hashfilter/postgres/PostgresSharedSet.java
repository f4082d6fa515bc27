package io.github.hashfilter.postgres;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.internal.postgres.Database;
import io.github.hashfilter.internal.postgres.KeyBatch;
import io.github.hashfilter.internal.postgres.KeyStore;
import io.github.hashfilter.internal.postgres.KeyTable;
import io.github.hashfilter.internal.postgres.PostgresInsertion;
import io.github.hashfilter.internal.set.ByteView;
import io.r2dbc.spi.ConnectionFactory;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * One set for several processes, in a table of PostgreSQL 14 or later. Every operator works on it. Rows come out on the
 * driver's event loop unless {@code runOn} says otherwise.
 *
 * <p>A claim is a transaction. Within a handler of {@code processOnce}, {@code runOnce} or {@code runBatchOnce},
 * {@link #connectionFactory()} hands out that transaction's connection, so the key and the handler's writes commit
 * together or not at all. The calls of any set on the same factory join that transaction too.
 *
 * <p>The factory stays the caller's, to share and to close, and should be a pool. A set is thread-safe, and its monos
 * send nothing until they are subscribed to. A server that cannot answer gives an error, never a guess.
 *
 * <p>R2DBC is an optional dependency: add {@code org.postgresql:r2dbc-postgresql} and {@code io.r2dbc:r2dbc-pool}. A
 * module requires {@code r2dbc.spi}.
 *
 * @param <K> the type of the keys
 */
@SuppressWarnings("exports") // R2DBC is optional, so a module that uses this class requires it itself.
public final class PostgresSharedSet<K> implements SharedSet<K> {
    static {
        ByteView.register(PostgresSharedSet.class, set -> ((PostgresSharedSet<?>) set).byteView());
    }

    private final ConnectionFactory connectionFactory;
    private final KeyStore store;
    private final KeyCodec<K> codec;

    private PostgresSharedSet(ConnectionFactory connectionFactory, KeyStore store, KeyCodec<K> codec) {
        this.connectionFactory = connectionFactory;
        this.store = store;
        this.codec = codec;
    }

    /**
     * Starts a set.
     *
     * @param connectionFactory a pool of connections to PostgreSQL, or another set's {@link #connectionFactory()}
     * @param name any text; all who use one name and one table share one set, and must use one codec
     * @param codec how keys become bytes
     * @param <K> the type of the keys
     * @return a new builder
     */
    public static <K> Builder<K> builder(ConnectionFactory connectionFactory, String name, KeyCodec<K> codec) {
        return new Builder<>(connectionFactory, name, codec);
    }

    /**
     * Creates the table, unless it exists. Several processes may do so at once.
     *
     * @return completes when the table exists
     */
    public Mono<Void> createTable() {
        return store.createTable();
    }

    /**
     * Gives the factory through which a handler writes. Within a handler, which it knows by the Reactor context, it
     * hands out the claim's connection. Closing that does nothing, a transaction that is begun on it is a savepoint,
     * and it refuses use once the claim has ended. Elsewhere it hands out the connections of the builder's factory.
     *
     * @return the same factory each time
     */
    public ConnectionFactory connectionFactory() {
        return connectionFactory;
    }

    /**
     * Inserts a key, for each subscription. It waits while another has claimed the key. After an error or a cancel the
     * key may or may not be in the set.
     *
     * @param key at most 1 MiB encoded
     * @return whether it was new
     */
    public Mono<Boolean> insert(K key) {
        List<K> keys = only(key);
        return Mono.defer(() -> insertAll(keys).answers()).map(answers -> answers.get(0));
    }

    /**
     * Looks a key up.
     *
     * @param key at most 1 MiB encoded
     * @return whether it is in the set
     */
    public Mono<Boolean> contains(K key) {
        return lookUp(only(key)).map(answers -> answers.get(0));
    }

    /**
     * Removes a key.
     *
     * @param key at most 1 MiB encoded
     * @return whether it was in the set
     */
    public Mono<Boolean> remove(K key) {
        List<K> keys = only(key);
        return Mono.defer(() -> store.remove(batchOf(keys)));
    }

    /** {@return how many keys there are, which the server counts one by one} */
    public Mono<Long> size() {
        return store.size();
    }

    /**
     * Removes every key of this set, some thousands to a transaction. Claims in progress go on.
     *
     * @return completes when the keys are gone
     */
    public Mono<Void> clear() {
        return store.clear();
    }

    @Override
    public Mono<List<Boolean>> lookUp(List<? extends K> keys) {
        return Mono.defer(() -> store.lookUp(batchOf(keys)));
    }

    @Override
    public Insertion insertAll(List<? extends K> keys) {
        return new PostgresInsertion(store, batchOf(keys));
    }

    /** Begins a transaction and inserts the key, waiting while another holds it. Empty if the key is in the set. */
    @Override
    public Mono<Claim> claim(K key) {
        return Mono.defer(() -> store.claim(batchOf(only(key)), Claim.class));
    }

    /** Begins a transaction and inserts the keys in one statement. Empty if they are all in the set. */
    @Override
    public Mono<BatchClaim> claimAll(List<? extends K> keys) {
        return Mono.defer(() -> store.claim(batchOf(keys), BatchClaim.class));
    }

    private ByteView<K, SharedSet<byte[]>> byteView() {
        return new ByteView<>(
                ByteView.copying(codec::encode), new PostgresSharedSet<>(connectionFactory, store, KeyCodec.bytes()));
    }

    private List<K> only(K key) {
        return List.of(requireNonNull(key, "key"));
    }

    private KeyBatch batchOf(List<? extends K> keys) {
        return new KeyBatch(keys, (K key) -> codec.encode(requireNonNull(key, "key")));
    }

    /**
     * Configures a set. Not thread-safe.
     *
     * @param <K> the type of the keys
     */
    public static final class Builder<K> {
        private static final Duration LONGEST = Duration.ofDays(36_500);

        private final ConnectionFactory connectionFactory;
        private final String name;
        private final KeyCodec<K> codec;
        private KeyTable table = new KeyTable("hashfilter_keys");
        private @Nullable Duration ttl;
        private Duration timeout = Duration.ofSeconds(5);

        private Builder(ConnectionFactory connectionFactory, String name, KeyCodec<K> codec) {
            this.connectionFactory = requireNonNull(connectionFactory, "connectionFactory");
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
            this.ttl = checked(ttl, "The time to live");
            return this;
        }

        /**
         * Names the table, which any number of sets may share.
         *
         * @param table {@code name} or {@code schema.name}; each part is quoted, so its case matters; by default
         *     {@code hashfilter_keys}
         * @return this builder
         * @throws IllegalArgumentException if there are more parts, or one is empty, has a NUL or is over 63 bytes
         */
        public Builder<K> table(String table) {
            this.table = new KeyTable(requireNonNull(table, "table"));
            return this;
        }

        /**
         * Sets how long to wait for each answer, and for a server that is away. It limits neither a handler nor the
         * wait for a key that another holds.
         *
         * @param timeout from a millisecond to 100 years; by default five seconds
         * @return this builder
         * @throws IllegalArgumentException if it is out of that range
         */
        public Builder<K> timeout(Duration timeout) {
            this.timeout = checked(timeout, "The timeout");
            return this;
        }

        /** {@return the set; nothing is sent until it is used} */
        public PostgresSharedSet<K> build() {
            Database database = new Database(connectionFactory, timeout);
            return new PostgresSharedSet<>(
                    database.connectionFactory(), new KeyStore(database, table, name, ttl), codec);
        }

        private static Duration checked(Duration time, String what) {
            if (time.compareTo(Duration.ofMillis(1)) < 0 || time.compareTo(LONGEST) > 0) {
                throw new IllegalArgumentException(what + " must be from a millisecond to 100 years, but is " + time);
            }
            return time;
        }
    }
}
