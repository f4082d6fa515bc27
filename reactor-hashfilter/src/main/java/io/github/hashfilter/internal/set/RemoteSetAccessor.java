package io.github.hashfilter.internal.set;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Asks a {@link RemoteSet} about a whole chunk, and then gives its answers key by key. */
public final class RemoteSetAccessor<K> extends SetAccessor<K> {
    private final RemoteSet<K> set;
    private final boolean inserts;
    private List<K> keys = List.of();
    private List<Boolean> answers = List.of();
    private RemoteSet.@Nullable Insertion insertion;
    /** How many of the keys belong to rows that were decided. */
    private int used;

    public RemoteSetAccessor(RemoteSet<K> set, boolean inserts) {
        this.set = set;
        this.inserts = inserts;
    }

    @Override
    public void prepare(List<K> chunk) {
        keys = List.copyOf(chunk);
        insertion = null;
        used = 0;
    }

    /** The round trip that must end before the prepared keys can be asked about. */
    public Mono<Void> ask() {
        if (keys.isEmpty()) {
            return Mono.empty();
        }
        return Mono.defer(this::send)
                .switchIfEmpty(Mono.just(List.of()))
                .doOnNext(this::accept)
                .then();
    }

    private Mono<List<Boolean>> send() {
        if (!inserts) {
            return set.lookUp(keys);
        }
        insertion = set.insertAll(keys);
        return insertion.answers();
    }

    private void accept(List<Boolean> received) {
        if (received.size() != keys.size()) {
            throw new IllegalStateException(
                    "The set gave " + received.size() + " answers for " + keys.size() + " keys");
        }
        received.forEach(answer -> requireNonNull(answer, "The set gave a null answer"));
        answers = List.copyOf(received);
    }

    /** Undoes what asking did for the keys that were not used, whether or not an answer came. */
    public Mono<Void> takeBack() {
        return insertion == null || used == keys.size()
                ? Mono.empty()
                : insertion.takeBack().apply(used);
    }

    @Override
    public boolean contains(K key, int position) {
        return answers.get(position);
    }

    @Override
    public boolean insert(K key, int position) {
        used = position + 1;
        return answers.get(position);
    }
}
