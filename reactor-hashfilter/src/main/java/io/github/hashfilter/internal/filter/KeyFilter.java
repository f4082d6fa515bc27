package io.github.hashfilter.internal.filter;

import io.github.hashfilter.internal.readahead.ReuseDetector;
import io.github.hashfilter.internal.set.SetAccessor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * Applies a {@link KeyCondition} to one subscription's rows. Every operator is this, with another condition and
 * {@link Output}.
 *
 * <p>The key function runs once for each row: when its chunk is prepared, if it is in one. Whatever comes of that, an
 * error too, takes effect only in the row's own turn, so that reading ahead changes no result.
 */
public final class KeyFilter<T, K, R> implements RowFilter<T, R> {
    private static final Object[] NO_KEYS = {};

    private final FilterSettings<? super T, K> settings;
    private final Function<? super T, ? extends @Nullable K> keyFunction;
    private final KeyCondition condition;
    private final Output.@Nullable Marker<T, R> marker;
    private final boolean nullKeyPasses;
    private final SetAccessor<K> accessor;
    private final Context context;
    private final @Nullable WindowCounter window;

    /** The chunk's keys, without gaps. New each time, since storing into an old array costs G1 a fence. */
    private Object[] keys = NO_KEYS;
    /** The chunk's rows that have no key, in order. */
    private List<Keyless> keyless = List.of();

    private int keylessSeen;
    private int nextKeyless = Integer.MAX_VALUE;
    private @Nullable Throwable failure;
    private @Nullable ReuseDetector reuse;
    /** Where the last row was counted, which saves looking for it. */
    private StatsCounter.@Nullable Cell cell;

    /** A row whose key function returned null, or threw. */
    private record Keyless(int position, @Nullable Throwable error) {}

    public KeyFilter(
            FilterSettings<? super T, K> settings,
            KeyCondition condition,
            Output<T, R> output,
            SetAccessor<K> accessor,
            Context context) {
        this.settings = settings;
        this.keyFunction = settings.keyFunction();
        this.condition = condition;
        this.marker = output.marker();
        this.nullKeyPasses = output.nullKeyPasses();
        this.accessor = accessor;
        this.context = context;
        this.window = condition == KeyCondition.NEW_IN_WINDOW ? new WindowCounter(settings.window()) : null;
    }

    /** Starts a window with the next row. */
    void endWindow() {
        if (window != null) {
            window.end();
        }
    }

    @Override
    @SuppressWarnings("unchecked") // The array holds only keys.
    public void prepare(List<? extends T> rows) {
        Object[] taken = new Object[rows.size()];
        keyless = List.of();
        ReuseDetector detector = reuse;
        int count = 0;
        T lastRow = null;
        K lastKey = null;
        for (T row : rows) {
            K key = keyOf(row, count);
            if (key != null) {
                if (detector != null) {
                    detector.compareWithSample(row, key);
                }
                taken[count++] = key == row ? key : settings.set().snapshotOf(key);
                lastRow = row;
                lastKey = key;
            }
        }
        if (detector != null && lastRow != null && lastKey != null) {
            detector.sample(lastRow, lastKey);
        }
        keys = count == taken.length ? taken : Arrays.copyOf(taken, count);
        skipKeyless(0);
        accessor.prepare((List<K>) Arrays.asList(keys));
    }

    /** The key of a chunk's row that follows this many keys, or null if it has none. */
    private @Nullable K keyOf(T row, int keysBefore) {
        Throwable error = null;
        try {
            K key = keyFunction.apply(row);
            if (key != null) {
                return key;
            }
        } catch (Throwable thrown) {
            Exceptions.throwIfFatal(thrown);
            error = thrown;
        }
        if (keyless.isEmpty()) {
            keyless = new ArrayList<>();
        }
        keyless.add(new Keyless(keysBefore + keyless.size(), error));
        return null;
    }

    @Override
    public void endChunk() {
        keys = NO_KEYS;
        keyless = List.of();
        accessor.endChunk();
    }

    private void skipKeyless(int seen) {
        keylessSeen = seen;
        nextKeyless = seen < keyless.size() ? keyless.get(seen).position() : Integer.MAX_VALUE;
    }

    @Override
    @SuppressWarnings("unchecked") // The array holds only keys.
    public @Nullable R decide(T row, int position) {
        advanceWindow();
        if (position == nextKeyless) {
            Throwable error = keyless.get(keylessSeen).error();
            skipKeyless(keylessSeen + 1);
            return error == null ? decideWithoutKey(row) : fail(row, error);
        }
        int index = position - keylessSeen;
        boolean passes;
        try {
            passes = condition.passes(accessor, (K) keys[index], index);
        } catch (Throwable error) {
            return fail(row, error);
        }
        return passes || marker != null ? emit(row, passes) : reject(row);
    }

    @Override
    public @Nullable R decideAlone(T row) {
        advanceWindow();
        boolean passes;
        try {
            K key = keyFunction.apply(row);
            if (key == null) {
                return decideWithoutKey(row);
            }
            ReuseDetector detector = reuse;
            if (detector != null) {
                detector.observe(row, key);
            }
            passes = condition.passes(accessor, key, SetAccessor.ALONE);
        } catch (Throwable error) {
            return fail(row, error);
        }
        return passes || marker != null ? emit(row, passes) : reject(row);
    }

    private void advanceWindow() {
        if (window != null && window.advance()) {
            accessor.openWindow();
        }
    }

    private @Nullable R decideWithoutKey(T row) {
        return switch (settings.nullKeys()) {
            case KEEP -> emit(row, nullKeyPasses);
            case DROP -> reject(row);
            case FAIL -> fail(row, NullKeyPolicy.error());
        };
    }

    @SuppressWarnings("unchecked") // Without a marker, the result is of the row's type.
    private R emit(T row, boolean passes) {
        count(passes);
        return marker == null ? (R) row : marker.mark(row, passes);
    }

    private @Nullable R reject(T row) {
        count(false);
        if (settings.onRejected() == null) {
            discard(row);
            return null;
        }
        try {
            settings.onRejected().accept(row);
        } catch (Throwable error) {
            failure = Operators.onNextError(row, error, context);
        }
        return null;
    }

    private void count(boolean passes) {
        StatsCounter.Cell last = cell;
        if (last != null && last.owner() == Thread.currentThread()) {
            last.count(passes);
        } else if (settings.counters() != null) {
            cell = settings.counters().count(passes);
        }
    }

    /** Ends the stream, unless {@code onErrorContinue} takes the error. */
    private @Nullable R fail(T row, Throwable error) {
        failure = Operators.onNextError(row, error, context);
        discard(row);
        return null;
    }

    @Override
    public @Nullable Throwable failure() {
        return failure;
    }

    @Override
    public void discard(T row) {
        Operators.onDiscard(row, context);
    }

    @Override
    public boolean gainsFromChunks() {
        return accessor.gainsFromChunks();
    }

    @Override
    public void reportTo(@Nullable ReuseDetector detector) {
        reuse = detector;
    }

    @Override
    @SuppressWarnings("unchecked") // The detector asks only about keys that it was shown.
    public int contentHash(Object key) {
        return accessor.contentHash((K) key);
    }
}
