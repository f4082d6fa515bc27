package io.github.hashfilter.samples.benchmarks.dedup;

import io.github.hashfilter.samples.benchmarks.harness.Trial;
import java.util.Map;
import java.util.function.Function;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Some rows, and the ways to put them through a contender's new set. Each checks how many came out. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class Work {
    @Param
    public KeyShape shape;

    @Param
    public Contender contender;

    @Param("RANGE")
    public Source source;

    @Param("4000000")
    public int rowCount;

    @Param("2000000")
    public int keyCount;

    Rows<Object> rows;
    private long passed;

    /** The trial of a benchmark method that does this work. */
    static Trial timePerRow(
            Class<?> benchmark, String method, KeyShape shape, Source source, Contender contender, int rows, int keys) {
        Map<String, ?> params =
                Map.of("shape", shape, "source", source, "contender", contender, "rowCount", rows, "keyCount", keys);
        return Trial.time(benchmark, method, params).dividedBy(rows);
    }

    @Setup
    public void generate() {
        rows = Rows.of(shape, rowCount, keyCount);
    }

    long stream() {
        return rows.expectEachKeyOnce(source.of(rows).transform(contender.operator(shape)));
    }

    long lists() {
        return rows.expectEachKeyOnce(Source.polls(rows)
                .transform(contender.listOperator(shape))
                .reduce(0L, (sum, list) -> sum + list.size())
                .blockOptional()
                .orElseThrow());
    }

    /** As a controller does: the operator is made once, and each request subscribes with one row. */
    long subscriptionPerRow() {
        Function<Flux<Object>, Flux<Object>> shared = contender.operator(shape);
        passed = 0;
        for (int row = 0; row < rowCount; row++) {
            Flux.just(rows.get(row)).transform(shared).subscribe(fresh -> passed++);
        }
        return rows.expectEachKeyOnce(passed);
    }

    long twoThreads() {
        return onTwoThreads(contender.operator(shape));
    }

    long onTwoThreads(Function<Flux<Object>, Flux<Object>> shared) {
        Function<Flux<Object>, Mono<Long>> count =
                half -> half.transform(shared).count().subscribeOn(Schedulers.parallel());
        return rows.expectEachKeyOnce(Mono.zip(
                        count.apply(rows.flux(0, rowCount / 2)),
                        count.apply(rows.flux(rowCount / 2, rowCount)),
                        Long::sum)
                .blockOptional()
                .orElseThrow());
    }
}
