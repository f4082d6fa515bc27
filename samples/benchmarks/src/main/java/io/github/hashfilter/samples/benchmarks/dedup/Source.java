package io.github.hashfilter.samples.benchmarks.dedup;

import java.util.List;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** How rows reach the operator. */
public enum Source {
    RANGE("range and map"),
    SUBSCRIBE_ON("subscribeOn"),
    FLAT_MAP("flatMap"),
    CREATE("create"),
    RETRY("retry"),
    POLLS("polls");

    private static final int POLL_ROWS = 500;
    private static final int POLLS_AHEAD = 8;

    final String label;

    Source(String label) {
        this.label = label;
    }

    <K> Flux<K> of(Rows<K> rows) {
        return switch (this) {
            case RANGE -> rows.flux();
            case SUBSCRIBE_ON -> rows.flux().subscribeOn(Schedulers.boundedElastic());
            case FLAT_MAP ->
                Flux.range(0, Math.ceilDiv(rows.size(), POLL_ROWS))
                        .flatMap(page -> rows.flux(page * POLL_ROWS, Math.min((page + 1) * POLL_ROWS, rows.size())));
            case CREATE ->
                Flux.create(sink -> {
                    for (int row = 0; row < rows.size(); row++) {
                        sink.next(rows.get(row));
                    }
                    sink.complete();
                });
            case RETRY -> rows.flux().retry(3);
            case POLLS -> polls(rows).flatMapIterable(poll -> poll);
        };
    }

    /** Lists that one thread reads and hands to another, as a broker's client does. */
    static <K> Flux<List<K>> polls(Rows<K> rows) {
        return rows.batches(POLL_ROWS).subscribeOn(Schedulers.single()).publishOn(Schedulers.parallel(), POLLS_AHEAD);
    }
}
