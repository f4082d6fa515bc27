package io.github.hashfilter;

import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import reactor.core.scheduler.Schedulers;

/** The sets that send rows down different paths. */
enum SetKind {
    ROW_AT_A_TIME,
    WINDOWED,
    BACKED,
    USER_IMMEDIATE,
    USER_ASYNCHRONOUS;

    KeySet<String> newKeys() {
        return switch (this) {
            case WINDOWED -> StringHashSet.withCapacity(100_000);
            case BACKED -> KeySet.backedBy(ConcurrentHashMap.newKeySet());
            default -> StringHashSet.create();
        };
    }

    SharedSet<String> share(KeySet<String> keys) {
        return switch (this) {
            case USER_IMMEDIATE -> new UserSet(keys, UnaryOperator.identity());
            case USER_ASYNCHRONOUS -> new UserSet(keys, answers -> answers.subscribeOn(Schedulers.single()));
            default -> keys;
        };
    }

    SharedSet<String> newSet() {
        return share(newKeys());
    }

    HashFilter<Row> filterOn(KeySet<String> keys) {
        return configure(HashFilter.on(share(keys), Row::key));
    }

    /** Short streams get chunks only if they ask. */
    <T> HashFilter<T> configure(HashFilter<T> filter) {
        return this == WINDOWED ? filter.readAhead(256) : filter;
    }

    HashFilter<Row> newFilter() {
        return filterOn(newKeys());
    }
}
