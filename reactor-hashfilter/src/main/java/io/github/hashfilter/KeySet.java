package io.github.hashfilter;

import io.github.hashfilter.internal.codec.KeyEncoding;
import io.github.hashfilter.internal.file.FileJournal;
import io.github.hashfilter.internal.set.CompactSet;
import io.github.hashfilter.internal.set.ParallelSchedulerTime;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.ExpiryPolicy;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import io.github.hashfilter.internal.store.expiry.TimeSource;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/**
 * A thread-safe set that lives in this process. Any number of subscriptions and threads may share one, and no operator
 * copies or clears it.
 *
 * <p>Keys are compared in full, never by hash alone, and must not be null. Each call on one key is atomic. Calls on the
 * whole set are not: they may or may not see changes made meanwhile.
 *
 * <p>You may implement this, for example to wrap another set; any method added later will have a default. The operators
 * then call {@link #insert} and {@link #contains} a row at a time, on the stream's thread, so those must not block. For
 * {@code processOnce}, override {@link #claim} too. A set made by this library supports it already.
 *
 * @param <K> the type of the keys
 */
public interface KeySet<K> extends SharedSet<K> {
    /**
     * Starts a compact set, which keeps its keys' bytes and no objects.
     *
     * @param codec how keys become bytes
     * @param <K> the type of the keys
     * @return a new builder
     */
    static <K> Builder<K> builder(KeyCodec<K> codec) {
        return new Builder<>(codec);
    }

    /**
     * Views a set of any key type, compared as that set compares them. Operators decide its rows one at a time, and the
     * batch rule finds repeats within a window by {@code equals}.
     *
     * @param threadSafeSet a set whose {@code add} is atomic, such as {@code ConcurrentHashMap.newKeySet()}
     * @param <K> the type of the keys
     * @return a view that reads and writes that set
     */
    static <K> KeySet<K> backedBy(Set<K> threadSafeSet) {
        return new BackedKeySet<>(threadSafeSet);
    }

    /**
     * Inserts a key. Of all who offer a key, exactly one is told that it is new.
     *
     * @param key the key
     * @return whether it was new
     * @throws IllegalArgumentException if the set is compact and the key is over 1 MiB encoded
     * @throws IllegalStateException if it would pass the {@link Builder#memoryLimit}; the set stays usable
     */
    boolean insert(K key);

    /**
     * Looks a key up.
     *
     * @param key the key
     * @return whether it is in the set
     * @throws IllegalArgumentException if the set is compact and the key is over 1 MiB encoded
     */
    boolean contains(K key);

    /**
     * Removes a key. Its space is reused.
     *
     * @param key the key
     * @return whether it was in the set
     * @throws IllegalArgumentException if the set is compact and the key is over 1 MiB encoded
     */
    boolean remove(K key);

    /**
     * Inserts keys in order. If one is refused, those before it stay.
     *
     * @param keys the keys
     * @return how many were new
     */
    default long extend(Iterable<? extends K> keys) {
        long added = 0;
        for (K key : keys) {
            if (insert(key)) {
                added++;
            }
        }
        return added;
    }

    /** Removes every key. */
    void clear();

    /** {@return the number of keys} */
    long size();

    /** {@return whether there are no keys} */
    default boolean isEmpty() {
        return size() == 0;
    }

    /** {@return an unmodifiable copy of the keys, in no order} */
    default List<K> toList() {
        return stream().toList();
    }

    /** {@return a weakly consistent view, in no order, that has each key that is present throughout exactly once} */
    Stream<K> stream();

    /** {@return about how much heap the set holds; for {@link #backedBy}, a rough guess that leaves out the keys} */
    long memoryBytes();

    /** Calls {@link #contains} for each key, on the subscribing thread. */
    @Override
    default Mono<List<Boolean>> lookUp(List<? extends K> keys) {
        return Mono.fromSupplier(() -> keys.stream().map(this::contains).toList());
    }

    /** Prepares to call {@link #insert} for each key, on the thread that subscribes to the answers. */
    @Override
    default Insertion insertAll(List<? extends K> keys) {
        return new LocalInsertion<>(this, keys);
    }

    /**
     * Configures a compact set. Not thread-safe; each set that it builds is independent.
     *
     * @param <K> the type of the keys
     */
    final class Builder<K> {
        private static final long MAX_EXPECTED_SIZE = 1L << 35;

        private final KeyEncoding<K> encoding;
        private long expectedSize;
        private long maximumSize = ExpiryPolicy.NONE;
        private long memoryLimit = ExpiryPolicy.NONE;
        private long afterFirstSeen = ExpiryPolicy.NONE;
        private long afterLastSeen = ExpiryPolicy.NONE;
        private TimeSource clock = new ParallelSchedulerTime();
        private long flushMillis = 1_000;

        private Builder(KeyCodec<K> codec) {
            this.encoding = CodecAdapter.encodingOf(Objects.requireNonNull(codec, "codec"));
        }

        /**
         * Allocates the hash table for this many keys up front, at about 10 bytes each, or 20 for a UUID that lies in
         * the table itself. The set still grows beyond it.
         *
         * @param keys from 0, the default, to 2<sup>35</sup>
         * @return this builder
         * @throws IllegalArgumentException if it is out of that range
         */
        public Builder<K> expectedSize(long keys) {
            if (keys < 0 || keys > MAX_EXPECTED_SIZE) {
                throw new IllegalArgumentException(
                        "The expected size must be from 0 to " + MAX_EXPECTED_SIZE + ", but is " + keys);
            }
            expectedSize = keys;
            return this;
        }

        /**
         * Remembers exactly the keys of the last {@code insertions} insertions. A repeat is no insertion, and a key
         * that is removed or expires leaves its place empty.
         *
         * @param insertions at least 1; by default there is no bound
         * @return this builder
         * @throws IllegalArgumentException if it is below 1
         */
        public Builder<K> maximumSize(long insertions) {
            maximumSize = positive(insertions, "The maximum size");
            return this;
        }

        /**
         * Refuses, with an {@link IllegalStateException}, an insert that would take {@link KeySet#memoryBytes} past
         * this. Nothing is evicted to make room, and the set stays usable.
         *
         * @param bytes at least 1; by default there is no limit
         * @return this builder
         * @throws IllegalArgumentException if it is below 1
         */
        public Builder<K> memoryLimit(long bytes) {
            memoryLimit = positive(bytes, "The memory limit");
            return this;
        }

        /**
         * Forgets a key this long after it was inserted: one seen at {@code t} is gone at {@code t + ttl}.
         *
         * @param ttl at least a millisecond; a fraction is rounded up
         * @return this builder
         * @throws IllegalArgumentException if it is under a millisecond
         */
        public Builder<K> expireAfterFirstSeen(Duration ttl) {
            afterFirstSeen = millisOf(ttl, "The time to live");
            return this;
        }

        /**
         * Forgets a key this long after it was last offered for insertion. A look-up does not renew it. With
         * {@link #expireAfterFirstSeen} too, the earlier time counts. Combined with that or with {@link #maximumSize},
         * it makes {@link KeySet#size} scan the keys.
         *
         * @param ttl at least a millisecond; a fraction is rounded up
         * @return this builder
         * @throws IllegalArgumentException if it is under a millisecond
         */
        public Builder<K> expireAfterLastSeen(Duration ttl) {
            afterLastSeen = millisOf(ttl, "The time to live");
            return this;
        }

        /**
         * Sets whose {@link Scheduler#now} times the expiry. If that steps back, the set's time goes on from where it
         * was, so no key returns and each still lives for its time.
         *
         * @param scheduler by default, whatever {@code Schedulers.parallel()} is at the time, so virtual time works
         * @return this builder
         */
        public Builder<K> clock(Scheduler scheduler) {
            Objects.requireNonNull(scheduler, "scheduler");
            clock = () -> scheduler.now(TimeUnit.MILLISECONDS);
            return this;
        }

        /**
         * Sets how often a set made by {@link #open} flushes by itself.
         *
         * @param interval by default a second; zero for never, so that only {@code flush} and {@code close} save
         *     anything
         * @return this builder
         * @throws IllegalArgumentException if it is under a millisecond, and not zero
         */
        public Builder<K> flushInterval(Duration interval) {
            flushMillis = interval.isZero() ? 0 : millisOf(interval, "The flush interval");
            return this;
        }

        /** {@return a new, empty set in memory} */
        public KeySet<K> build() {
            return buildCompact();
        }

        /**
         * Opens a set that is kept in a file, and creates the file if it is missing or empty. This builder's bounds and
         * expiry apply to the keys in it, but bring back none that its earlier ones have forgotten. A file that is
         * refused is left as it was.
         *
         * @param file where it is kept; {@code .lock} and {@code .tmp} are added to the name for two files beside it
         * @return the set, which the caller must close
         * @throws IOException if the file cannot be read, is damaged, is open already, or has another codec or a newer
         *     format
         * @throws IllegalStateException on a Reactor non-blocking thread
         */
        public DurableKeySet<K> open(Path file) throws IOException {
            Objects.requireNonNull(file, "file");
            FileKeySet.checkMayBlock("open()");
            StoreClock storeClock = newClock();
            Store store = CompactSet.newStore(encoding, storeClock, memoryLimit, expectedSize);
            return new FileKeySet<>(
                    encoding,
                    store,
                    FileJournal.open(file, encoding.name(), store, storeClock, flushMillis, FileKeySet::mayBlock));
        }

        CompactKeySet<K> buildCompact() {
            return new CompactKeySet<>(encoding, CompactSet.newStore(encoding, newClock(), memoryLimit, expectedSize));
        }

        private StoreClock newClock() {
            return new StoreClock(new ExpiryPolicy(maximumSize, afterFirstSeen, afterLastSeen), clock);
        }

        private static long positive(long value, String name) {
            if (value < 1) {
                throw new IllegalArgumentException(name + " must be at least 1, but is " + value);
            }
            return value;
        }

        private static long millisOf(Duration time, String name) {
            if (time.compareTo(Duration.ofMillis(1)) < 0) {
                throw new IllegalArgumentException(name + " must be at least a millisecond, but is " + time);
            }
            long millis = TimeUnit.MILLISECONDS.convert(time);
            return millis == Long.MAX_VALUE || time.equals(Duration.ofMillis(millis)) ? millis : millis + 1;
        }
    }
}
