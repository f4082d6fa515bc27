package io.github.hashfilter.testing;

import io.github.hashfilter.HashFilter;
import reactor.core.scheduler.Schedulers;

/** Where a filter decides its rows. */
public enum Placement {
    CALLER,
    IMMEDIATE,
    SINGLE,
    PARALLEL,
    BOUNDED_ELASTIC;

    public <T> HashFilter<T> place(HashFilter<T> filter) {
        return switch (this) {
            case CALLER -> filter;
            case IMMEDIATE -> filter.runOn(Schedulers.immediate());
            case SINGLE -> filter.runOn(Schedulers.single());
            case PARALLEL -> filter.runOn(Schedulers.parallel());
            case BOUNDED_ELASTIC -> filter.runOn(Schedulers.boundedElastic());
        };
    }
}
