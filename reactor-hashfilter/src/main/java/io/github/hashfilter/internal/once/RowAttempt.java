package io.github.hashfilter.internal.once;

import io.github.hashfilter.internal.claim.KeyClaim;
import io.github.hashfilter.internal.filter.FilterSettings;
import java.util.List;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;

/** An attempt at one row. */
public final class RowAttempt<T, K, R> extends Attempt<T, K, R> {
    private final T row;
    private final Function<? super T, ? extends Publisher<? extends R>> handler;

    public RowAttempt(
            OnceSubscriber<?, R> parent,
            FilterSettings<? super T, K> settings,
            T row,
            Function<? super T, ? extends Publisher<? extends R>> handler) {
        super(parent, settings, row, List.of(row));
        this.row = row;
        this.handler = handler;
    }

    @Override
    Mono<KeyClaim> requestClaim() {
        K key = settings.keyFunction().apply(row);
        if (key != null) {
            return settings.set().claimKey(key);
        }
        return keepsRowsWithoutKey() ? Mono.just(NoKeyClaim.INSTANCE) : Mono.empty();
    }

    @Override
    Publisher<? extends R> startWork(KeyClaim claim) {
        unhandled = List.of();
        count(true);
        return handler.apply(row);
    }
}
