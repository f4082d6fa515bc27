package io.github.hashfilter.internal.once;

import io.github.hashfilter.internal.claim.KeyClaim;
import io.github.hashfilter.internal.filter.FilterSettings;
import io.github.hashfilter.internal.filter.NullKeyPolicy;
import io.github.hashfilter.internal.filter.StatsCounter;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Says which rows get to the handler, by claiming their keys as a filter's settings say. Any method may throw. */
final class RowClaimer<T, K> {
    private static final KeyClaim NO_KEY = new KeyClaim() {
        @Override
        public Mono<Void> confirm() {
            return Mono.empty();
        }

        @Override
        public Mono<Void> release() {
            return Mono.empty();
        }
    };

    private final FilterSettings<? super T, K> settings;
    private final Context context;

    RowClaimer(FilterSettings<? super T, K> settings, Context context) {
        this.settings = settings;
        this.context = context;
    }

    /** Empty if the row is to be rejected. */
    Mono<KeyClaim> claim(T row) {
        K key = settings.keyFunction().apply(row);
        if (key == null) {
            return switch (settings.nullKeys()) {
                case KEEP -> Mono.just(NO_KEY);
                case DROP -> Mono.empty();
                case FAIL -> throw NullKeyPolicy.error();
            };
        }
        return settings.set().claimKey(key);
    }

    /** Counts a row that goes to the handler, or is rejected. */
    void count(boolean passes) {
        StatsCounter counter = settings.counters();
        if (counter != null) {
            counter.count(passes);
        }
    }

    void reject(T row) {
        count(false);
        if (settings.onRejected() == null) {
            Operators.onDiscard(row, context);
        } else {
            settings.onRejected().accept(row);
        }
    }
}
