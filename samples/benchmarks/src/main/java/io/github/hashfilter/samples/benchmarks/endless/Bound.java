package io.github.hashfilter.samples.benchmarks.endless;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.hashfilter.HashFilters;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import reactor.core.publisher.Flux;

/** A policy that keeps 800,000 keys live. */
public enum Bound {
    MAXIMUM_SIZE("maximumSize", Contender.CAFFEINE_POOL),
    FIRST_SEEN("expireAfterFirstSeen", Contender.CAFFEINE_INLINE),
    LAST_SEEN("expireAfterLastSeen", Contender.CAFFEINE_INLINE);

    static final int LIVE_KEYS = 800_000;
    /** Two rows bring one new key. */
    private static final Duration TTL = Duration.ofMillis(2L * LIVE_KEYS / RowClock.ROWS_PER_MILLI);

    /** Whose implementation of it. Caffeine does its upkeep on the caller's thread, or on its pool. */
    public enum Contender {
        HASHFILTER,
        CAFFEINE_INLINE,
        CAFFEINE_POOL
    }

    final String label;
    /** The setting that measured faster for this policy. */
    final Contender bestCaffeine;

    Bound(String label, Contender bestCaffeine) {
        this.label = label;
        this.bestCaffeine = bestCaffeine;
    }

    /** An operator with a new, empty set. */
    <K> Function<Flux<K>, Flux<K>> operator(Contender contender, KeyCodec<K> codec, RowClock clock) {
        if (contender == Contender.HASHFILTER) {
            KeySet.Builder<K> set = KeySet.builder(codec).clock(clock);
            return HashFilters.filterNotInAndUpdateRowwise((switch (this) {
                        case MAXIMUM_SIZE -> set.maximumSize(LIVE_KEYS);
                        case FIRST_SEEN -> set.expireAfterFirstSeen(TTL);
                        case LAST_SEEN -> set.expireAfterLastSeen(TTL);
                    })
                    .build());
        }
        Caffeine<Object, Object> builder = Caffeine.newBuilder().ticker(() -> clock.now(TimeUnit.NANOSECONDS));
        if (contender == Contender.CAFFEINE_INLINE) {
            builder = builder.executor(Runnable::run);
        }
        Cache<K, Boolean> cache = (switch (this) {
                    case MAXIMUM_SIZE -> builder.maximumSize(LIVE_KEYS);
                    case FIRST_SEEN -> builder.expireAfterWrite(TTL);
                    case LAST_SEEN -> builder.expireAfterAccess(TTL);
                })
                .build();
        return rows ->
                rows.filter(row -> cache.asMap().putIfAbsent(row, true) == null).doOnComplete(cache::cleanUp);
    }
}
