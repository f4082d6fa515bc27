package io.github.hashfilter;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.internal.filter.FilterSettings;
import io.github.hashfilter.internal.filter.KeyCondition;
import io.github.hashfilter.internal.filter.NullKeyPolicy;
import io.github.hashfilter.internal.filter.Output;
import io.github.hashfilter.internal.filter.StatsCounter;
import io.github.hashfilter.internal.operator.FilterOperators;
import io.github.hashfilter.internal.operator.OnceOperators;
import io.github.hashfilter.internal.readahead.Chunking;
import io.github.hashfilter.internal.set.ByteView;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/**
 * The operators, with settings. A filter is immutable and thread-safe: each setting returns a new one. Its operators
 * take a {@code Flux} of any subtype of {@code T}, and keep that type. Each can be used for any number of
 * subscriptions.
 *
 * <pre>{@code
 * HashFilter<Event> filter = HashFilter.on(seen, Event::id).onRejected(Event::ack);
 * Flux<Event> fresh = events.transform(filter.filterNotInAndUpdateRowwise());
 * }</pre>
 *
 * <p>On a {@link KeySet}, every operator keeps these guarantees:
 *
 * <ol>
 *   <li><b>No key without its row.</b> A key enters the set at the moment its row is emitted, so after a cancel or an
 *       error a redelivery passes. A cancel discards up to {@link #readAhead} rows already taken from the source.
 *   <li><b>Results do not depend on buffering</b>, demand, fusion or threads, except by moving a row in time.
 *   <li><b>A row does not wait for others.</b> A row from a live source comes out within its own {@code onNext}. Rows
 *       are buffered only where more are at hand, from a source that has {@linkplain #readAhead earned it}. If the
 *       source then blocks, they come out within about 10 ms, on a library thread that may block.
 *   <li>No more is requested upstream than downstream has asked for, plus one for each row not emitted. {@link #update}
 *       asks for everything, and {@code processOnce} keeps its concurrency in hand.
 *   <li>{@link #updateChain} inserts each key as its row arrives.
 *   <li>Order is kept, and rows that came before an upstream error are emitted before it.
 *   <li>Every row goes to exactly one place: downstream, to a {@code processOnce} handler, to {@link #onRejected}, or
 *       to Reactor's discard hook. {@code Context}, {@code onErrorContinue} and conditional subscribers behave as in
 *       {@code Flux.filter}.
 * </ol>
 *
 * <p>{@link #linger} and {@link #runOn} give up 3 and 5.
 *
 * <p>On any other {@link SharedSet}, a chunk's keys go in before its rows come out. Those of rows that are never
 * emitted are taken back, as a best effort, so 1, 3 and 5 are weaker, and twice {@code readAhead} rows may be in hand.
 *
 * <p>What the key function or the set throws fails the stream with that error, and the row goes to the discard hook.
 *
 * @param <T> the type of the rows
 */
public final class HashFilter<T> {
    private static final Chunking DEFAULT_CHUNKING = new Chunking(256, 0, /* chosen= */ false);
    private static final int MAX_READ_AHEAD = 1 << 16;
    /** About 73 years, which a scheduler can add to its clock. */
    private static final long MAX_LINGER_NANOS = Long.MAX_VALUE / 4;

    private final FilterSettings<T, ?> settings;

    private HashFilter(FilterSettings<T, ?> settings) {
        this.settings = settings;
    }

    /**
     * Creates a filter whose keys are the rows themselves.
     *
     * @param set the set to share
     * @param <T> the type of the rows
     * @return a filter with the default settings
     */
    public static <T> HashFilter<T> on(SharedSet<? super T> set) {
        return on(set, row -> row);
    }

    /**
     * Creates a filter that takes a key from each row. In a chain of calls Java cannot infer the row type from a bare
     * lambda: write {@code Event::id} or {@code (Event e) -> e.id()}.
     *
     * @param set the set to share
     * @param keyFunction gives a row's key; called once for each row, perhaps up to {@link #readAhead} rows early
     * @param <T> the type of the rows
     * @param <K> the type of the keys
     * @return a filter with the default settings
     */
    public static <T, K> HashFilter<T> on(SharedSet<K> set, Function<? super T, ? extends @Nullable K> keyFunction) {
        return create(set, keyFunction, new StatsCounter());
    }

    /** For {@link HashFilters}, whose callers cannot ask for {@link #stats}. */
    static <T> HashFilter<T> uncounted(SharedSet<? super T> set) {
        return uncounted(set, row -> row);
    }

    static <T, K> HashFilter<T> uncounted(SharedSet<K> set, Function<? super T, ? extends @Nullable K> keyFunction) {
        return create(set, keyFunction, null);
    }

    private static <T, K> HashFilter<T> create(
            SharedSet<K> set, Function<? super T, ? extends @Nullable K> keyFunction, @Nullable StatsCounter counters) {
        requireNonNull(set, "set");
        requireNonNull(keyFunction, "keyFunction");
        ByteView<K, SharedSet<byte[]>> bytes = SetAdapter.byteViewOf(set);
        return bytes == null
                ? withDefaults(set, keyFunction, counters)
                : HashFilter.<T, byte[]>withDefaults(bytes.set(), bytes.<T>encoding(keyFunction), counters);
    }

    private static <T, K> HashFilter<T> withDefaults(
            SharedSet<K> set, Function<? super T, ? extends @Nullable K> keyFunction, @Nullable StatsCounter counters) {
        return new HashFilter<>(new FilterSettings<T, K>(
                SetAdapter.of(set),
                keyFunction,
                Window.DEFAULT.size(),
                NullKeyPolicy.FAIL,
                null,
                DEFAULT_CHUNKING,
                null,
                counters));
    }

    /**
     * Sets the window of {@link #filterNotInAndUpdate} and {@link #notInAndUpdate}.
     *
     * @param window by default, 1,024 rows
     * @return a new filter
     */
    public HashFilter<T> window(Window window) {
        return new HashFilter<>(
                settings.withWindow(requireNonNull(window, "window").size()));
    }

    /**
     * Sets what happens to a row whose key is null.
     *
     * @param nullKeys by default, {@link NullKeys#FAIL}
     * @return a new filter
     */
    public HashFilter<T> nullKeys(NullKeys nullKeys) {
        return new HashFilter<>(settings.withNullKeys(
                NullKeyPolicy.valueOf(requireNonNull(nullKeys, "nullKeys").name())));
    }

    /**
     * Sends each row that is filtered out to a callback, in order, rather than to the discard hook. Rows discarded on
     * cancel do not go there. If it throws, the stream fails.
     *
     * <p>With {@link #processOnce} it is a safe place to acknowledge a repeat. After a filter, a repeat means only that
     * its first row was emitted, and work on that row may have failed since.
     *
     * @param onRejected the callback, which replaces any earlier one
     * @return a new filter
     */
    public HashFilter<T> onRejected(Consumer<? super T> onRejected) {
        return new HashFilter<>(settings.withOnRejected(requireNonNull(onRejected, "onRejected")));
    }

    /**
     * Sets the largest chunk, and asks for chunks from the first row. With 1 and no {@link #runOn}, an operator behaves
     * just as {@code Flux.filter} does and never changes thread.
     *
     * <p>Without this setting, a subscription to a {@link KeySet} begins a row at a time. It reads ahead only once the
     * set holds about 2 MiB and some thousands of rows have shown that the source answers at once and reuses no object.
     * With it nothing is checked: the source must not reuse its rows, and if it blocks they come out on another thread.
     * Choose 1 if downstream must never leave the subscribing thread, if a cancel must discard no row, or for what the
     * check cannot see: rows that are new views of a shared buffer, and reuse that begins after read-ahead has.
     *
     * <p>Either way the set must be compact, and the source must answer {@code request} at once or have a queue to fuse
     * with. Behind {@code subscribeOn}, {@code flatMap}, {@code create} or {@code retry} it does neither: see
     * {@link #linger}.
     *
     * @param rows from 1 to 65,536; by default 256
     * @return a new filter
     * @throws IllegalArgumentException if it is out of that range
     */
    public HashFilter<T> readAhead(int rows) {
        if (rows < 1 || rows > MAX_READ_AHEAD) {
            throw new IllegalArgumentException("readAhead must be from 1 to " + MAX_READ_AHEAD + ", but is " + rows);
        }
        long lingerNanos = settings.chunking().lingerNanos();
        return new HashFilter<>(settings.withChunking(new Chunking(rows, lingerNanos, /* chosen= */ true)));
    }

    /**
     * Lets a row wait for a chunk to form, so that a source which emits of its own accord gets the fast path, and a
     * remote set gets fuller round trips. It gives up guarantees 3 and 5, and the source must not reuse its rows.
     *
     * <p>A chunk goes as soon as no more can join it: when it has {@link #readAhead} rows, when all that was requested
     * has come, or at a terminal signal. So {@code request(1)} never waits. Such a chunk is emitted on the source's
     * thread. One whose time runs out is emitted on {@code Schedulers.parallel()} if the source's thread is
     * non-blocking, and otherwise on {@code Schedulers.boundedElastic()}. With {@link #runOn}, all are emitted on the
     * worker. The time is that of {@code Schedulers.parallel()}, so virtual time works.
     *
     * <p>The source is asked for a chunk at a time. Linger has no effect on {@link #processOnce} or on lists.
     *
     * @param longest how long a row may wait; by default zero, which is not at all
     * @return a new filter
     * @throws IllegalArgumentException if it is negative
     */
    public HashFilter<T> linger(Duration longest) {
        if (requireNonNull(longest, "longest").isNegative()) {
            throw new IllegalArgumentException("linger must not be negative, but is " + longest);
        }
        long nanos = Math.min(TimeUnit.NANOSECONDS.convert(longest), MAX_LINGER_NANOS);
        Chunking old = settings.chunking();
        return new HashFilter<>(settings.withChunking(new Chunking(old.readAhead(), nanos, old.chosen())));
    }

    /**
     * Decides and emits on one worker of a scheduler, so that the source's thread only hands rows over. Whatever
     * gathers meanwhile is a chunk, so any source gets the fast path. It is a thread boundary, where guarantees 3 and 5
     * do not hold.
     *
     * @param scheduler gives each subscription a worker, which also asks the source for more
     * @return a new filter
     */
    public HashFilter<T> runOn(Scheduler scheduler) {
        return new HashFilter<>(settings.withScheduler(requireNonNull(scheduler, "scheduler")));
    }

    /**
     * Emits the rows whose key is in the set. Does not change the set.
     *
     * <p><img src="doc-files/filterIn.svg" alt="With b in the set, a b a c a c gives b">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<U>> filterIn() {
        return rows -> FilterOperators.rows(rows, settings, KeyCondition.IN, Output.<U>rows());
    }

    /**
     * Emits the rows whose key is not in the set. Does not change the set, so repeats of an unknown key all pass.
     *
     * <p><img src="doc-files/filterNotIn.svg" alt="With b in the set, a b a c a c gives a a c a c">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<U>> filterNotIn() {
        return rows -> FilterOperators.rows(rows, settings, KeyCondition.NOT_IN, Output.<U>rows());
    }

    /**
     * Emits the first row of each new key, and inserts the key as it does. This is the one for "no repeats".
     *
     * <p><img src="doc-files/filterNotInAndUpdateRowwise.svg" alt="With b in the set, a b a c a c gives a c">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<U>> filterNotInAndUpdateRowwise() {
        return rows -> FilterOperators.rows(rows, settings, KeyCondition.NEW, Output.<U>rows());
    }

    /**
     * Emits the rows whose key this subscription inserted in the current {@link Window}. <b>Repeats within a window
     * pass too</b>: on an empty set, {@code a b a} gives {@code a b a}. To drop those, use
     * {@link #filterNotInAndUpdateRowwise}.
     *
     * <p><img src="doc-files/filterNotInAndUpdate.svg" alt="With b in the set, a b a | c a c gives a a | c c">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<U>> filterNotInAndUpdate() {
        return rows -> FilterOperators.rows(rows, settings, KeyCondition.NEW_IN_WINDOW, Output.<U>rows());
    }

    /**
     * Inserts every key and emits nothing. The set may lag by a chunk until the result completes.
     *
     * <p><img src="doc-files/update.svg" alt="With b in the set, a b a c a c inserts a and c, and only completes">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#as}
     */
    public <U extends T> Function<Flux<U>, Mono<Void>> update() {
        return rows -> FilterOperators.rows(rows, settings, KeyCondition.ALL, Output.<U>rows())
                .then();
    }

    /**
     * Emits every row unchanged, its key already in the set. On a {@link KeySet} it inserts each key as its row
     * arrives, so {@code filterNotIn} followed by {@code updateChain} lets one row per key through, within one
     * subscription.
     *
     * <p><img src="doc-files/updateChain.svg" alt="With b in the set, a b a c a c all pass, and a and c go in">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<U>> updateChain() {
        return rows ->
                FilterOperators.rows(rows, settings, KeyCondition.ALL, Output.<U>rows(), /* mayReadAhead= */ false);
    }

    /**
     * Inserts every key, and emits for each row whether its key was new.
     *
     * <p><img src="doc-files/updateBool.svg" alt="With b in the set, a b a c a c gives true for the first a and c">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<Boolean>> updateBool() {
        return rows -> FilterOperators.rows(rows, settings, KeyCondition.NEW, Output.<U>whetherInserted());
    }

    /**
     * As {@link #filterIn}, but keeps every row and marks those that would have passed.
     *
     * <p><img src="doc-files/isIn.svg" alt="With b in the set, of a b a c a c only b is true">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<Marked<U>>> isIn() {
        return rows -> FilterOperators.rows(rows, settings, KeyCondition.IN, Output.<U, Marked<U>>marked(Marked::new));
    }

    /**
     * As {@link #filterNotIn}, but keeps every row and marks those that would have passed.
     *
     * <p><img src="doc-files/notIn.svg" alt="With b in the set, of a b a c a c all but b are true">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<Marked<U>>> notIn() {
        return rows ->
                FilterOperators.rows(rows, settings, KeyCondition.NOT_IN, Output.<U, Marked<U>>marked(Marked::new));
    }

    /**
     * As {@link #filterNotInAndUpdateRowwise}, but keeps every row and marks those that would have passed.
     *
     * <p><img src="doc-files/notInAndUpdateRowwise.svg" alt="With b in the set, only the first a and c are true">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<Marked<U>>> notInAndUpdateRowwise() {
        return rows -> FilterOperators.rows(rows, settings, KeyCondition.NEW, Output.<U, Marked<U>>marked(Marked::new));
    }

    /**
     * As {@link #filterNotInAndUpdate}, but keeps every row and marks those that would have passed.
     *
     * <p><img src="doc-files/notInAndUpdate.svg" alt="With b in the set, keys new in their window are true">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<U>, Flux<Marked<U>>> notInAndUpdate() {
        return rows -> FilterOperators.rows(
                rows, settings, KeyCondition.NEW_IN_WINDOW, Output.<U, Marked<U>>marked(Marked::new));
    }

    /**
     * As {@link #filterNotInAndUpdate}, where each list is one window, so <b>repeats within a list pass too</b>. Emits
     * a new list of the rows that pass, and never an empty one. If a row fails, those that passed before it are emitted
     * before the error. A list must not hold null.
     *
     * <p><img src="doc-files/filterBatches.svg" alt="With b in the set, [a b a] [c a c] [a b] gives [a a] [c c]">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<List<U>>, Flux<List<U>>> filterBatches() {
        return batches -> FilterOperators.batches(batches, settings, KeyCondition.NEW_IN_WINDOW);
    }

    /**
     * As {@link #filterNotInAndUpdateRowwise}, for rows that come in lists, such as a broker's polls. Each list is a
     * chunk, so any source gets the fast path. Emits a new list of the first row of each new key, and never an empty
     * one. If a row fails, those that passed before it are emitted before the error. A list must not hold null.
     *
     * <p><img src="doc-files/filterBatchesRowwise.svg" alt="With b in the set, [a b a] [c a c] [a b] gives [a] [c]">
     *
     * @param <U> the type of the rows
     * @return a function for {@link Flux#transform}
     */
    public <U extends T> Function<Flux<List<U>>, Flux<List<U>>> filterBatchesRowwise() {
        return batches -> FilterOperators.batches(batches, settings, KeyCondition.NEW);
    }

    /**
     * As {@link #processOnce(Function, int)}, one row at a time.
     *
     * @param handler the work for a row
     * @param <U> the type of the rows
     * @param <R> the type of the results
     * @return a function for {@link Flux#transform}
     */
    public <U extends T, R> Function<Flux<U>, Flux<R>> processOnce(
            Function<? super U, ? extends Publisher<? extends R>> handler) {
        return processOnce(handler, 1);
    }

    /**
     * Runs a handler for each key until it has succeeded once. Choose it for work that may fail: the filters mark a row
     * when they emit it, and cannot know that a later operator dropped it.
     *
     * <p>It claims the row's key, runs the handler, and inserts the key when the handler completes; a {@code Mono}'s
     * value is emitted only after that, and so are all results where the claim is a transaction. On an error or a
     * cancel it releases the key, so that a retry or a redelivery runs again. A repeat of a claimed key waits: it is
     * rejected if the first succeeds, and takes over if that fails. Two handlers for one key never overlap, unless one
     * outlives its cancel or its lease.
     *
     * <p>After a failure it takes no more rows, lets those in hand finish, emits their results and then signals the
     * error. With {@code onErrorContinue} it goes on instead. A cancel discards the results still queued. Up to 1,024
     * results of a {@code Flux} gather behind an earlier row that waits for its key; if it still waits five seconds
     * later, they pass it, since its key's holder may be waiting for theirs. A set of your own must implement
     * {@link SharedSet#claim}.
     *
     * <p><img src="doc-files/processOnce.svg" alt="a succeeds and goes in; c fails and stays out">
     *
     * @param handler the work for a row
     * @param concurrency how many rows are in hand at once; at least 1
     * @param <U> the type of the rows
     * @param <R> the type of the results
     * @return a function for {@link Flux#transform}, which emits the results in row order
     * @throws IllegalArgumentException if the concurrency is below 1
     */
    public <U extends T, R> Function<Flux<U>, Flux<R>> processOnce(
            Function<? super U, ? extends Publisher<? extends R>> handler, int concurrency) {
        requireNonNull(handler, "handler");
        if (concurrency < 1) {
            throw new IllegalArgumentException("The concurrency must be at least 1, but is " + concurrency);
        }
        return rows -> OnceOperators.stream(rows, settings, handler, concurrency);
    }

    /**
     * Runs work for one row, unless work for its key has succeeded before. It is {@link #processOnce(Function, int)}
     * for a single row, as a controller has. While other work holds the key, it waits for that to succeed or fail.
     *
     * <p>A failure is always signalled, even under {@code onErrorContinue}, so that it cannot pass for a repeat.
     *
     * @param row the row
     * @param work the work for it
     * @param <U> the type of the row
     * @param <R> the type of the result
     * @return the work's result, once the key is in the set; empty for a repeat. Each subscription is a new attempt.
     */
    public <U extends T, R> Mono<R> runOnce(U row, Function<? super U, ? extends Mono<? extends R>> work) {
        return OnceOperators.row(requireNonNull(row, "row"), settings, requireNonNull(work, "work"));
    }

    /**
     * Runs work once for the new rows of a list, such as a broker's poll. When the result completes, every row of the
     * list is done, so the caller may commit its offsets.
     *
     * <pre>{@code
     * polls.concatMap(poll -> filter.runBatchOnce(poll, ledger::post).then(commit(poll)))
     * }</pre>
     *
     * <p>It claims the keys, waiting for any that others hold. Batches that overlap never deadlock. It then calls the
     * work with the first row of each new key, in order; if there is none, it does not call it. Success inserts all
     * those keys, and only then do the repeats go to {@link #onRejected}. A failure or a cancel releases all the keys,
     * and discards the repeats. A failure is always signalled, even under {@code onErrorContinue}.
     *
     * @param rows the rows, none of them null; the list is copied
     * @param work the work for the new rows
     * @param <U> the type of the rows
     * @param <R> the type of the result
     * @return the work's result, once the keys are in the set; empty if no row is new. Each subscription is a new
     *     attempt.
     */
    public <U extends T, R> Mono<R> runBatchOnce(
            List<U> rows, Function<? super List<U>, ? extends Mono<? extends R>> work) {
        return OnceOperators.batch(List.copyOf(requireNonNull(rows, "rows")), settings, requireNonNull(work, "work"));
    }

    /**
     * {@return the counts so far, over all subscriptions to this filter; one made from it by a setting counts apart}
     */
    public FilterStats stats() {
        StatsCounter counter = requireNonNull(settings.counters());
        return new FilterStats(counter.passed(), counter.rejected());
    }
}
