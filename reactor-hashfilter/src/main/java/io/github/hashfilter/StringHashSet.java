package io.github.hashfilter;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/**
 * A compact, thread-safe set of strings. Every two unequal strings are two keys, those with unpaired surrogates too.
 * For other key types and more options, see {@link KeySet#builder}.
 */
public final class StringHashSet implements KeySet<String> {
    final CompactKeySet<String> keys;

    private StringHashSet(long expectedSize) {
        keys = KeySet.builder(KeyCodec.strings()).expectedSize(expectedSize).buildCompact();
    }

    /** {@return a new, empty set} */
    public static StringHashSet create() {
        return new StringHashSet(0);
    }

    /**
     * Creates an empty set with room for this many keys. It still grows beyond that.
     *
     * @param expectedSize as for {@link KeySet.Builder#expectedSize}
     * @return the new set
     * @throws IllegalArgumentException if it is negative or over 2<sup>35</sup>
     */
    public static StringHashSet withCapacity(long expectedSize) {
        return new StringHashSet(expectedSize);
    }

    /**
     * Creates a set that holds these keys.
     *
     * @param keys the keys, perhaps with repeats
     * @return the new set
     * @throws IllegalArgumentException if a key is over 1 MiB encoded
     */
    public static StringHashSet of(String... keys) {
        return fromValues(Arrays.asList(keys));
    }

    /**
     * Creates a set that holds these keys.
     *
     * @param keys the keys, perhaps with repeats
     * @return the new set
     * @throws IllegalArgumentException if a key is over 1 MiB encoded
     */
    public static StringHashSet fromValues(Iterable<String> keys) {
        StringHashSet set = create();
        set.extend(keys);
        return set;
    }

    @Override
    public boolean insert(String key) {
        return keys.insert(key);
    }

    @Override
    public boolean contains(String key) {
        return keys.contains(key);
    }

    @Override
    public boolean remove(String key) {
        return keys.remove(key);
    }

    /**
     * Claims a key for {@link HashFilter#processOnce}, waiting while another holds it. Empty if the key is in the set.
     */
    @Override
    public Mono<Claim> claim(String key) {
        return keys.claim(key);
    }

    /** Claims keys for {@link HashFilter#runBatchOnce}, waiting while others hold any. Empty if all are in the set. */
    @Override
    public Mono<BatchClaim> claimAll(List<? extends String> batch) {
        return keys.claimAll(batch);
    }

    @Override
    public void clear() {
        keys.clear();
    }

    @Override
    public long size() {
        return keys.size();
    }

    @Override
    public Stream<String> stream() {
        return keys.stream();
    }

    @Override
    public long memoryBytes() {
        return keys.memoryBytes();
    }

    @Override
    public String toString() {
        return "StringHashSet[size=" + size() + "]";
    }
}
