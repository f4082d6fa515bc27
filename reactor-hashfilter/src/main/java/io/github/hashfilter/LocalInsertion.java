package io.github.hashfilter;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * An insertion into a {@link KeySet}, for users' own sets that wrap one. Once taken back, it inserts nothing.
 *
 * <p>It takes no lock, since the set may wait for its disk. Each side raises its flag and then reads the other's. So a
 * take-back either stops the insertion before its first key, or removes the keys once it has ended.
 */
final class LocalInsertion<K> implements SharedSet.Insertion {
    private final KeySet<K> set;
    private final List<? extends K> keys;
    private final List<Boolean> added = new ArrayList<>();
    private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    private volatile boolean begun;
    private volatile boolean takenBack;

    LocalInsertion(KeySet<K> set, List<? extends K> keys) {
        this.set = set;
        this.keys = keys;
    }

    @Override
    public Mono<List<Boolean>> answers() {
        return Mono.fromSupplier(this::insert);
    }

    @Override
    public Mono<Void> takeBack(int from) {
        return Mono.defer(() -> {
            takenBack = true;
            return begun
                    ? Mono.fromFuture(ended.thenRun(() -> remove(from)), /* suppressCancel= */ true)
                    : Mono.empty();
        });
    }

    private List<Boolean> insert() {
        begun = true;
        try {
            while (added.size() < keys.size()) {
                added.add(!takenBack && set.insert(keys.get(added.size())));
            }
            return List.copyOf(added);
        } finally {
            ended.complete(null);
        }
    }

    private void remove(int from) {
        for (int i = from; i < added.size(); i++) {
            if (added.set(i, false)) {
                set.remove(keys.get(i));
            }
        }
    }
}
