package io.github.hashfilter.testing;

import java.util.List;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

/** The ways in which items can reach an operator. */
public enum SourceKind {
    SYNCHRONOUS,
    HIDDEN,
    PUBLISH_ON,
    SUBSCRIBE_ON,
    UNICAST_SINK,
    CREATE;

    /** The items and then the error, or completion if that is null. */
    public <T> Flux<T> of(List<T> items, RuntimeException error) {
        return switch (this) {
            case SYNCHRONOUS -> counted(items, error);
            case HIDDEN -> counted(items, error).hide();
            case PUBLISH_ON -> counted(items, error).publishOn(Schedulers.parallel(), 16);
            case SUBSCRIBE_ON -> counted(items, error).subscribeOn(Schedulers.parallel());
            case UNICAST_SINK -> {
                Sinks.Many<T> sink = Sinks.many().unicast().onBackpressureBuffer();
                push(sink, items, error);
                yield sink.asFlux();
            }
            case CREATE ->
                Flux.create(sink -> {
                    items.forEach(sink::next);
                    if (error == null) {
                        sink.complete();
                    } else {
                        sink.error(error);
                    }
                });
        };
    }

    /** Gives up once the sink is cancelled. */
    public static <T> void push(Sinks.Many<T> sink, List<T> items, RuntimeException error) {
        if (items.stream().allMatch(item -> sink.tryEmitNext(item).isSuccess())) {
            var unused = error == null ? sink.tryEmitComplete() : sink.tryEmitError(error);
        }
    }

    // Not concatWith, which would turn a source that answers at once into a live one.
    private static <T> Flux<T> counted(List<T> items, RuntimeException error) {
        return Flux.range(0, items.size() + (error == null ? 0 : 1)).map(i -> {
            if (i == items.size()) {
                throw error;
            }
            return items.get(i);
        });
    }
}
