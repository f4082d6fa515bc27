package io.github.hashfilter.samples.tour;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The operators that cross threads or set timers, in many orders of events. */
@Timeout(120)
class SimulatedFilterTest {
    private static final int RUNS = Integer.getInteger("simulation.runs", 100);
    private static final Duration MILLI = Duration.ofMillis(1);
    private static final List<String> KEYS =
            IntStream.range(0, 8).mapToObj(i -> "k" + i).toList();

    enum Way {
        RUN_ON,
        LINGER,
        BOTH;

        HashFilter<String> on(StringHashSet set) {
            HashFilter<String> filter = HashFilter.on(set).readAhead(4);
            filter = this == RUN_ON ? filter : filter.linger(MILLI);
            return this == LINGER ? filter : filter.runOn(Schedulers.parallel());
        }
    }

    /** Large enough to be read ahead. */
    private static StringHashSet newSet() {
        return StringHashSet.withCapacity(100_000);
    }

    /** Rows in pairs, each of which falls due together with a linger's timer. */
    private static Flux<String> rows() {
        return Flux.fromIterable(KEYS)
                .buffer(2)
                .delayElements(MILLI)
                .flatMapIterable(pair -> pair)
                .publishOn(Schedulers.parallel(), 2);
    }

    /** Stands for a thread that loses its core here. */
    private static void dawdle(Object row) {
        try {
            Fiber.yield();
        } catch (InterruptedException cancel) {
            Thread.currentThread().interrupt();
        }
    }

    @ParameterizedTest
    @EnumSource
    void twoStreamsPassEachKeyOnceAndKeepTheirOrder(Way way) {
        Simulation.explore(RUNS, () -> {
            Mono<List<String>> stream = rows().transform(way.on(newSet()).filterNotInAndUpdateRowwise())
                    .doOnNext(SimulatedFilterTest::dawdle)
                    .publishOn(Schedulers.boundedElastic(), 1)
                    .collectList()
                    .doOnNext(passed -> assertThat(passed).isSorted());
            return Flux.merge(stream, stream)
                    .flatMapIterable(passed -> passed)
                    .collectList()
                    .doOnNext(passed -> assertThat(passed).containsExactlyInAnyOrderElementsOf(KEYS));
        });
    }

    @ParameterizedTest
    @EnumSource
    void aCancelLeavesNoKeyWithoutItsRow(Way way) {
        Simulation.explore(RUNS, () -> {
            StringHashSet set = newSet();
            Set<String> emitted = new HashSet<>();
            return rows().transform(way.on(set).filterNotInAndUpdateRowwise())
                    .doOnNext(emitted::add)
                    .doOnNext(SimulatedFilterTest::dawdle)
                    .take(MILLI.multipliedBy(3))
                    .then(Mono.delay(Duration.ofHours(1)))
                    .doOnNext(later -> assertThat(KEYS.stream().filter(set::contains))
                            .isNotEmpty()
                            .containsExactlyInAnyOrderElementsOf(emitted));
        });
    }

    @Test
    void processOnceDoesEachKeysWorkOnceThroughFailuresAndACancel() {
        Simulation.explore(RUNS, () -> {
            Set<String> tried = new HashSet<>();
            List<String> done = new ArrayList<>();
            Function<String, Mono<String>> work = key -> Mono.just(key)
                    .publishOn(Schedulers.boundedElastic())
                    .flatMap(same -> key.compareTo("k4") < 0 && tried.add(key)
                            ? Mono.error(new IllegalStateException("the first try fails"))
                            : Mono.just(key))
                    .doOnNext(done::add);
            StringHashSet set = StringHashSet.withCapacity(16);
            Flux<String> stream =
                    rows().transform(HashFilter.on(set).processOnce(work, 3)).retry(4);
            return Mono.when(stream, stream, stream.take(MILLI.multipliedBy(2))).doOnSuccess(ended -> {
                assertThat(done).containsExactlyInAnyOrderElementsOf(KEYS);
                assertThat(KEYS).allMatch(set::contains);
            });
        });
    }
}
