package io.github.hashfilter.internal.once;

import io.github.hashfilter.internal.claim.KeyClaim;
import io.github.hashfilter.internal.filter.FilterSettings;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;

/** An attempt at a list of rows, under one claim on all their keys. */
public final class BatchAttempt<T, K, R> extends Attempt<T, K, R> {
    private final Function<? super List<T>, ? extends Mono<? extends R>> work;
    private final BitSet withoutKey = new BitSet();
    private boolean keepsThoseWithoutKey;

    public BatchAttempt(
            OnceSubscriber<?, R> parent,
            FilterSettings<? super T, K> settings,
            List<T> rows,
            Function<? super List<T>, ? extends Mono<? extends R>> work) {
        super(parent, settings, rows, rows);
        this.work = work;
    }

    @Override
    @SuppressWarnings("unchecked") // A snapshot has its key's type.
    Mono<KeyClaim> requestClaim() {
        List<T> rows = unhandled;
        List<K> keys = new ArrayList<>(rows.size());
        for (int position = 0; position < rows.size(); position++) {
            K key = settings.keyFunction().apply(rows.get(position));
            if (key == null) {
                keepsThoseWithoutKey = keepsRowsWithoutKey();
                withoutKey.set(position);
            } else {
                keys.add((K) settings.set().snapshotOf(key));
            }
        }
        Mono<KeyClaim> claim = keys.isEmpty() ? Mono.empty() : settings.set().claimKeys(keys);
        return keepsThoseWithoutKey ? claim.switchIfEmpty(Mono.just(NoKeyClaim.INSTANCE)) : claim;
    }

    @Override
    Publisher<? extends R> startWork(KeyClaim claim) {
        List<T> rows = unhandled;
        List<T> fresh = new ArrayList<>(rows.size());
        List<T> rest = new ArrayList<>();
        int keysBefore = 0;
        for (int position = 0; position < rows.size(); position++) {
            boolean passes = withoutKey.get(position) ? keepsThoseWithoutKey : claim.holds(keysBefore++);
            (passes ? fresh : rest).add(rows.get(position));
        }
        unhandled = rest;
        fresh.forEach(row -> count(true));
        return fresh.isEmpty() ? Mono.empty() : work.apply(fresh);
    }
}
