package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.samples.benchmarks.harness.LongBenchmark;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.openjdk.jmh.annotations.Benchmark;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Work that completes at once, done once for each key. The peer is what people write by hand on a
 * {@code ConcurrentHashMap} set. It takes no claim, so it would let two threads do one key's work twice.
 */
public class OnceWork extends LongBenchmark {
    private static final int LIST_ROWS = 500;

    @Benchmark
    public long rows(Work work) {
        return work.rows.expectEachKeyOnce(work.rows.flux().transform(rowOperator(work, Mono::just)));
    }

    /** A {@code Mono} that is not a {@code Callable} must be subscribed to. */
    @Benchmark
    public long subscribedRows(Work work) {
        return work.rows.expectEachKeyOnce(work.rows
                .flux()
                .transform(rowOperator(work, row -> Mono.just(row).map(Object::getClass))));
    }

    @Benchmark
    public long twoThreads(Work work) {
        return work.onTwoThreads(rowOperator(work, Mono::just));
    }

    @Benchmark
    public long lists(Work work) {
        return work.rows.expectEachKeyOnce(work.rows
                .batches(LIST_ROWS)
                .concatMap(listOperator(work, fresh -> Mono.just(fresh.size())))
                .reduce(0L, Long::sum)
                .blockOptional()
                .orElseThrow());
    }

    private static Function<Flux<Object>, Flux<Object>> rowOperator(Work work, Function<Object, Mono<Object>> handler) {
        if (work.contender == Contender.HASHFILTER) {
            return filter(work).processOnce(handler);
        }
        Set<Object> seen = ConcurrentHashMap.newKeySet();
        return rows -> rows.concatMap(
                row -> seen.contains(row) ? Mono.empty() : handler.apply(row).doOnSuccess(done -> seen.add(row)));
    }

    private static Function<List<Object>, Mono<Integer>> listOperator(
            Work work, Function<List<Object>, Mono<Integer>> handler) {
        if (work.contender == Contender.HASHFILTER) {
            HashFilter<Object> filter = filter(work);
            return list -> filter.runBatchOnce(list, handler);
        }
        Set<Object> seen = ConcurrentHashMap.newKeySet();
        return list -> {
            Set<Object> inList = HashSet.newHashSet(list.size());
            List<Object> fresh = new ArrayList<>(list.size());
            for (Object row : list) {
                if (!seen.contains(row) && inList.add(row)) {
                    fresh.add(row);
                }
            }
            return fresh.isEmpty() ? Mono.empty() : handler.apply(fresh).doOnSuccess(done -> seen.addAll(fresh));
        };
    }

    private static HashFilter<Object> filter(Work work) {
        return HashFilter.on(KeySet.builder(work.shape.codec()).build());
    }
}
