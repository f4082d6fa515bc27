package io.github.hashfilter;

import java.util.List;
import reactor.core.publisher.Mono;

/**
 * What the operators talk to: a set that takes a chunk of keys per call, and may answer later. Implement it to filter
 * against a store of your own. For a set in this process, see {@link KeySet}.
 *
 * <p>An implementation must be thread-safe, must not block, and must signal an error rather than guess. Each
 * subscription has one look-up or insertion in flight at a time. The list that it passes is never empty, holds no null,
 * and is not changed afterwards.
 *
 * <p>Any method added later, to this interface or to those within it, will have a default.
 *
 * @param <K> the type of the keys
 */
public interface SharedSet<K> {
    /**
     * Looks keys up.
     *
     * @param keys the keys, perhaps with repeats
     * @return for each key in order, whether it is in the set
     */
    Mono<List<Boolean>> lookUp(List<? extends K> keys);

    /**
     * Prepares to insert keys. Nothing happens until {@link Insertion#answers()} is subscribed to.
     *
     * @param keys the keys, perhaps with repeats
     * @return one attempt to insert them
     */
    Insertion insertAll(List<? extends K> keys);

    /**
     * Claims a key for {@link HashFilter#processOnce}, which alone needs this method. While another holds the key it
     * waits, until that one confirms or releases. A claim is not membership: look-ups and inserts do not see it. If the
     * subscriber cancels first, the implementation must leave no claim behind, or emit or discard it so that it is
     * released.
     *
     * @param key the key
     * @return the claim, or empty if the key is in the set; by default, an {@link UnsupportedOperationException}
     */
    default Mono<Claim> claim(K key) {
        return Mono.error(new UnsupportedOperationException("processOnce needs a set that implements claim, which "
                + getClass().getName() + " does not"));
    }

    /** The sole right to process a key. Exactly one of its two results is subscribed to, once. */
    interface Claim {
        /**
         * Inserts the key and ends the claim. It must end the claim even if it fails.
         *
         * @return completes when the key is in the set
         */
        Mono<Void> confirm();

        /**
         * Ends the claim with the key still absent, so that the next who wants it takes over.
         *
         * @return completes when the claim has ended
         */
        Mono<Void> release();
    }

    /** One attempt to insert a chunk of keys. It knows which of them it put in, so that it can take them back. */
    interface Insertion {
        /**
         * Inserts the keys in order. Of all who offer a key, exactly one must be told that it is new, so a repeat
         * within the chunk is not. Subscribed to once.
         *
         * @return for each key in order, whether it was new
         */
        Mono<List<Boolean>> answers();

        /**
         * Removes the keys that this attempt inserted for rows that will not be emitted, so that a redelivery passes.
         * It must leave every key that someone else inserted. It is called at most once, after a cancel or an error,
         * perhaps before the answers have come, and is given five seconds.
         *
         * @param from the position of the first key to take back
         * @return completes when the keys are gone
         */
        Mono<Void> takeBack(int from);
    }
}
