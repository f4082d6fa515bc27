package io.github.hashfilter;

import java.util.List;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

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
     * Claims a key for {@link HashFilter#processOnce} and {@link HashFilter#runOnce}. The filters do not need it. While
     * another holds the key it waits, until that one confirms or releases. A claim is not membership: look-ups do not
     * see it. If the subscriber cancels first, the implementation must leave no claim behind, or emit or discard it so
     * that it is released.
     *
     * @param key the key
     * @return the claim, or empty if the key is in the set; by default, an {@link UnsupportedOperationException}
     */
    default Mono<Claim> claim(K key) {
        return Mono.error(new UnsupportedOperationException("processOnce needs a set that implements claim, which "
                + getClass().getName() + " does not"));
    }

    /**
     * Claims the keys of a batch for {@link HashFilter#runBatchOnce}, as {@link #claim} does for one. Batches that
     * overlap must not deadlock, whatever their order.
     *
     * <p>The default calls {@code claim} for one key after another. If it waits long for one while it holds others, it
     * releases them all and starts again. It tells keys apart by {@code equals}, and arrays by their content. Override
     * it to save round trips, or if the set compares keys in another way. A set whose claims are transactions must
     * override it: the default releases such a claim, and signals an {@link UnsupportedOperationException}.
     *
     * @param keys the keys, perhaps with repeats
     * @return the claim on those that are absent, or empty if all are in the set
     */
    default Mono<BatchClaim> claimAll(List<? extends K> keys) {
        return SetAdapter.claimInTurn(this, keys);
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

        /**
         * Lets the work join this claim's transaction, if it is one. The entries are added to the work's Reactor
         * context. If there are any, the work's results are held back until {@link #confirm} has completed.
         *
         * @return by default, no entries
         */
        default ContextView transaction() {
            return Context.empty();
        }
    }

    /** A claim on the absent keys of a batch. It confirms or releases them all. */
    interface BatchClaim extends Claim {
        /**
         * Says which rows of the batch are to be processed.
         *
         * @param position an index into the list of keys
         * @return true only where a claimed key first stands
         */
        boolean holds(int position);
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
