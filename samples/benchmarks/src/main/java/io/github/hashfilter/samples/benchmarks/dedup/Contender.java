package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeySet;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import reactor.core.publisher.Flux;

/** A way to drop repeats. Each method makes a new, empty set, and none is presized. */
public enum Contender {
    HASHFILTER,
    LINGERING,
    /** Where the operator does not fit, the {@code HashSet} that it uses stands for it. */
    DISTINCT,
    CONCURRENT_HASH_MAP,
    /** For {@code Long} keys alone. */
    FASTUTIL;

    private static final Duration LINGER = Duration.ofMillis(2);

    Function<Flux<Object>, Flux<Object>> operator(KeyShape shape) {
        return switch (this) {
            case HASHFILTER -> HashFilter.on(keySet(shape)).filterNotInAndUpdateRowwise();
            case LINGERING -> HashFilter.on(keySet(shape)).linger(LINGER).filterNotInAndUpdateRowwise();
            case DISTINCT -> Flux::distinct;
            case CONCURRENT_HASH_MAP, FASTUTIL -> {
                Predicate<Object> isNew = insertion(shape);
                yield rows -> rows.filter(isNew);
            }
        };
    }

    Function<Flux<List<Object>>, Flux<List<Object>>> listOperator(KeyShape shape) {
        if (this == HASHFILTER) {
            return HashFilter.on(keySet(shape)).filterBatchesRowwise();
        }
        Predicate<Object> isNew = insertion(shape);
        return lists -> lists.map(list -> {
            List<Object> fresh = new ArrayList<>(list.size());
            for (Object row : list) {
                if (isNew.test(row)) {
                    fresh.add(row);
                }
            }
            return fresh;
        });
    }

    /** Adds a key to the set, and says whether it was new. */
    Predicate<Object> insertion(KeyShape shape) {
        return switch (this) {
            case HASHFILTER, LINGERING -> keySet(shape)::insert;
            case DISTINCT -> new HashSet<>()::add;
            case CONCURRENT_HASH_MAP -> ConcurrentHashMap.newKeySet()::add;
            case FASTUTIL -> {
                LongOpenHashSet seen = new LongOpenHashSet();
                yield key -> seen.add((long) key);
            }
        };
    }

    private static KeySet<Object> keySet(KeyShape shape) {
        return KeySet.builder(shape.codec()).build();
    }
}
