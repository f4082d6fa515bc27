package io.github.hashfilter.testing;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.StringHashSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import reactor.core.scheduler.Schedulers;

/** The sets that send rows down different paths. */
public enum SetKind {
    ROW_AT_A_TIME,
    WINDOWED,
    BACKED,
    USER_IMMEDIATE,
    USER_ASYNCHRONOUS;

    public KeySet<String> newKeys() {
        return switch (this) {
            case WINDOWED -> StringHashSet.withCapacity(100_000);
            case BACKED -> KeySet.backedBy(ConcurrentHashMap.newKeySet());
            default -> StringHashSet.create();
        };
    }

    public SharedSet<String> share(KeySet<String> keys) {
        return switch (this) {
            case USER_IMMEDIATE -> new UserSet(keys, UnaryOperator.identity());
            case USER_ASYNCHRONOUS -> new UserSet(keys, answers -> answers.subscribeOn(Schedulers.single()));
            default -> keys;
        };
    }

    public SharedSet<String> newSet() {
        return share(newKeys());
    }

    public HashFilter<Row> filterOn(KeySet<String> keys) {
        return configure(HashFilter.on(share(keys), Row::key));
    }

    /** Short streams get chunks only if they ask. */
    public <T> HashFilter<T> configure(HashFilter<T> filter) {
        return this == WINDOWED ? filter.readAhead(256) : filter;
    }

    public HashFilter<Row> newFilter() {
        return filterOn(newKeys());
    }
}
