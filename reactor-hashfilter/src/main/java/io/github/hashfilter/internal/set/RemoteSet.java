package io.github.hashfilter.internal.set;

import java.util.List;
import java.util.function.IntFunction;
import reactor.core.publisher.Mono;

/** A set that takes a chunk of keys for each call, and answers later. */
public interface RemoteSet<K> extends TargetSet<K> {
    Mono<List<Boolean>> lookUp(List<K> keys);

    Insertion insertAll(List<K> keys);

    /**
     * One attempt to insert a chunk.
     *
     * @param answers for each key, whether it was new
     * @param takeBack removes the keys that this attempt put in, from a position on
     */
    record Insertion(Mono<List<Boolean>> answers, IntFunction<Mono<Void>> takeBack) {}
}
