package io.github.hashfilter;

import java.util.function.Function;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The operators, with default settings. To drop repeats:
 *
 * <pre>{@code
 * events.transform(HashFilters.filterNotInAndUpdateRowwise(seen, Event::id))
 * }</pre>
 *
 * <p>Each function can be used for any number of subscriptions, which all share the set. {@link HashFilter} has the
 * settings and states the guarantees.
 */
public final class HashFilters {
    private HashFilters() {}

    /**
     * Emits the rows whose key is in the set. Does not change the set.
     *
     * <p><img src="doc-files/filterIn.svg" alt="With b in the set, a b a c a c gives b">
     *
     * @param set the set, whose keys are the rows themselves
     * @param <T> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public static <T> Function<Flux<T>, Flux<T>> filterIn(SharedSet<? super T> set) {
        return HashFilter.<T>uncounted(set).filterIn();
    }

    /**
     * As {@link #filterIn(SharedSet)}, by a key of each row.
     *
     * @param set the set
     * @param keyFunction gives a row's key, which must not be null
     * @param <T> the type of the rows
     * @param <K> the type of the keys
     * @return a function for {@link Flux#transform}
     */
    public static <T, K> Function<Flux<T>, Flux<T>> filterIn(
            SharedSet<K> set, Function<? super T, ? extends K> keyFunction) {
        return HashFilter.<T, K>uncounted(set, keyFunction).filterIn();
    }

    /**
     * Emits the rows whose key is not in the set. Does not change the set, so repeats of an unknown key all pass.
     *
     * <p><img src="doc-files/filterNotIn.svg" alt="With b in the set, a b a c a c gives a a c a c">
     *
     * @param set the set, whose keys are the rows themselves
     * @param <T> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public static <T> Function<Flux<T>, Flux<T>> filterNotIn(SharedSet<? super T> set) {
        return HashFilter.<T>uncounted(set).filterNotIn();
    }

    /**
     * As {@link #filterNotIn(SharedSet)}, by a key of each row.
     *
     * @param set the set
     * @param keyFunction gives a row's key, which must not be null
     * @param <T> the type of the rows
     * @param <K> the type of the keys
     * @return a function for {@link Flux#transform}
     */
    public static <T, K> Function<Flux<T>, Flux<T>> filterNotIn(
            SharedSet<K> set, Function<? super T, ? extends K> keyFunction) {
        return HashFilter.<T, K>uncounted(set, keyFunction).filterNotIn();
    }

    /**
     * Emits the first row of each new key, and inserts the key as it does. This is the one for "no repeats".
     *
     * <p><img src="doc-files/filterNotInAndUpdateRowwise.svg" alt="With b in the set, a b a c a c gives a c">
     *
     * @param set the set, whose keys are the rows themselves
     * @param <T> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public static <T> Function<Flux<T>, Flux<T>> filterNotInAndUpdateRowwise(SharedSet<? super T> set) {
        return HashFilter.<T>uncounted(set).filterNotInAndUpdateRowwise();
    }

    /**
     * As {@link #filterNotInAndUpdateRowwise(SharedSet)}, by a key of each row.
     *
     * @param set the set
     * @param keyFunction gives a row's key, which must not be null
     * @param <T> the type of the rows
     * @param <K> the type of the keys
     * @return a function for {@link Flux#transform}
     */
    public static <T, K> Function<Flux<T>, Flux<T>> filterNotInAndUpdateRowwise(
            SharedSet<K> set, Function<? super T, ? extends K> keyFunction) {
        return HashFilter.<T, K>uncounted(set, keyFunction).filterNotInAndUpdateRowwise();
    }

    /**
     * Emits the rows whose key this subscription inserted in the current {@link Window}. <b>Repeats within a window
     * pass too</b>: on an empty set, {@code a b a} gives {@code a b a}. To drop those, use
     * {@link #filterNotInAndUpdateRowwise(SharedSet)}. A window is 1,024 rows.
     *
     * <p><img src="doc-files/filterNotInAndUpdate.svg" alt="With b in the set, a b a | c a c gives a a | c c">
     *
     * @param set the set, whose keys are the rows themselves
     * @param <T> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public static <T> Function<Flux<T>, Flux<T>> filterNotInAndUpdate(SharedSet<? super T> set) {
        return HashFilter.<T>uncounted(set).filterNotInAndUpdate();
    }

    /**
     * As {@link #filterNotInAndUpdate(SharedSet)}, by a key of each row.
     *
     * @param set the set
     * @param keyFunction gives a row's key, which must not be null
     * @param <T> the type of the rows
     * @param <K> the type of the keys
     * @return a function for {@link Flux#transform}
     */
    public static <T, K> Function<Flux<T>, Flux<T>> filterNotInAndUpdate(
            SharedSet<K> set, Function<? super T, ? extends K> keyFunction) {
        return HashFilter.<T, K>uncounted(set, keyFunction).filterNotInAndUpdate();
    }

    /**
     * As {@link #filterNotInAndUpdate(SharedSet)}, by a key of each row and with other windows.
     *
     * @param set the set
     * @param keyFunction gives a row's key, which must not be null
     * @param window the span of rows within which repeats pass
     * @param <T> the type of the rows
     * @param <K> the type of the keys
     * @return a function for {@link Flux#transform}
     */
    public static <T, K> Function<Flux<T>, Flux<T>> filterNotInAndUpdate(
            SharedSet<K> set, Function<? super T, ? extends K> keyFunction, Window window) {
        return HashFilter.<T, K>uncounted(set, keyFunction).window(window).filterNotInAndUpdate();
    }

    /**
     * Inserts every key and emits nothing. The set may lag by a chunk until the result completes.
     *
     * <p><img src="doc-files/update.svg" alt="With b in the set, a b a c a c inserts a and c, and only completes">
     *
     * @param set the set, whose keys are the rows themselves
     * @param <T> the type of the rows
     * @return a function for {@link Flux#as}
     */
    public static <T> Function<Flux<T>, Mono<Void>> update(SharedSet<? super T> set) {
        return HashFilter.<T>uncounted(set).update();
    }

    /**
     * As {@link #update(SharedSet)}, by a key of each row.
     *
     * @param set the set
     * @param keyFunction gives a row's key, which must not be null
     * @param <T> the type of the rows
     * @param <K> the type of the keys
     * @return a function for {@link Flux#as}
     */
    public static <T, K> Function<Flux<T>, Mono<Void>> update(
            SharedSet<K> set, Function<? super T, ? extends K> keyFunction) {
        return HashFilter.<T, K>uncounted(set, keyFunction).update();
    }

    /**
     * Emits every row unchanged, its key already in the set. On a {@link KeySet} it inserts each key as its row
     * arrives, so {@code filterNotIn} followed by {@code updateChain} lets one row per key through, within one
     * subscription.
     *
     * <p><img src="doc-files/updateChain.svg" alt="With b in the set, a b a c a c all pass, and a and c go in">
     *
     * @param set the set, whose keys are the rows themselves
     * @param <T> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public static <T> Function<Flux<T>, Flux<T>> updateChain(SharedSet<? super T> set) {
        return HashFilter.<T>uncounted(set).updateChain();
    }

    /**
     * As {@link #updateChain(SharedSet)}, by a key of each row.
     *
     * @param set the set
     * @param keyFunction gives a row's key, which must not be null
     * @param <T> the type of the rows
     * @param <K> the type of the keys
     * @return a function for {@link Flux#transform}
     */
    public static <T, K> Function<Flux<T>, Flux<T>> updateChain(
            SharedSet<K> set, Function<? super T, ? extends K> keyFunction) {
        return HashFilter.<T, K>uncounted(set, keyFunction).updateChain();
    }

    /**
     * Inserts every key, and emits for each row whether its key was new.
     *
     * <p><img src="doc-files/updateBool.svg" alt="With b in the set, a b a c a c gives true for the first a and c">
     *
     * @param set the set, whose keys are the rows themselves
     * @param <T> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public static <T> Function<Flux<T>, Flux<Boolean>> updateBool(SharedSet<? super T> set) {
        return HashFilter.<T>uncounted(set).updateBool();
    }

    /**
     * As {@link #updateBool(SharedSet)}, by a key of each row.
     *
     * @param set the set
     * @param keyFunction gives a row's key, which must not be null
     * @param <T> the type of the rows
     * @param <K> the type of the keys
     * @return a function for {@link Flux#transform}
     */
    public static <T, K> Function<Flux<T>, Flux<Boolean>> updateBool(
            SharedSet<K> set, Function<? super T, ? extends K> keyFunction) {
        return HashFilter.<T, K>uncounted(set, keyFunction).updateBool();
    }
}
