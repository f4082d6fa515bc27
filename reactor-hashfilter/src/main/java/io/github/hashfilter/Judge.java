package io.github.hashfilter;

import io.github.hashfilter.internal.flow.ReuseDetector;
import io.github.hashfilter.internal.flow.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * Applies a {@link Rule} to one subscription's rows. Every operator is this, with another rule and {@link Shape}.
 *
 * <p>The key function runs once for each row: when its chunk is prepared, if it is in one. Whatever comes of that, an
 * error too, takes effect only in the row's own turn, so that reading ahead changes no result.
 */
final class Judge<T, K, R> implements Stage<T, R> {
    private static final Object[] NO_KEYS = {};

    private final Settings<T, K> settings;
    private final Function<? super T, ? extends @Nullable K> keyFunction;
    private final Rule rule;
    private final Shape shape;
    private final Probe<K> probe;
    private final Context context;
    private final @Nullable WindowCursor window;

    /** The chunk's keys, without gaps. New each time, since storing into an old array costs G1 a fence. */
    private Object[] keys = NO_KEYS;
    /** The chunk's rows that have no key, in order. */
    private List<Keyless> keyless = List.of();

    private int keylessSeen;
    private int nextKeyless = Integer.MAX_VALUE;
    private @Nullable Throwable failure;
    private @Nullable ReuseDetector reuse;
    /** Where the last row was counted, which saves looking for it. */
    private Counters.@Nullable Cell cell;

    /** A row whose key function returned null, or threw. */
    private record Keyless(int position, @Nullable Throwable error) {}

    Judge(Settings<T, K> settings, Rule rule, Shape shape, Probe<K> probe, Context context) {
        this.settings = settings;
        this.keyFunction = settings.keyFunction();
        this.rule = rule;
        this.shape = shape;
        this.probe = probe;
        this.context = context;
        this.window = rule == Rule.NEW_IN_WINDOW ? new WindowCursor(settings.window()) : null;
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
                taken[count++] = copyIfBuffer(row, key);
                lastRow = row;
                lastKey = key;
            }
        }
        if (detector != null && lastRow != null && lastKey != null) {
            detector.sample(lastRow, lastKey);
        }
        keys = count == taken.length ? taken : Arrays.copyOf(taken, count);
        skipKeyless(0);
        probe.prepare((List<K>) Arrays.asList(keys));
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

    /** A key function may refill one buffer. Only a compact set is known to compare such keys by content. */
    @SuppressWarnings("UnnecessaryStringBuilder") // The codec takes this type, not a String.
    private Object copyIfBuffer(T row, K key) {
        if (key == row || !(probe instanceof CompactProbe)) {
            return key;
        }
        if (key instanceof byte[] bytes) {
            return bytes.clone();
        }
        return key instanceof StringBuilder text ? new StringBuilder(text) : key;
    }

    @Override
    public void endChunk() {
        keys = NO_KEYS;
        keyless = List.of();
        probe.endChunk();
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
            passes = rule.passes(probe, (K) keys[index], index);
        } catch (Throwable error) {
            return fail(row, error);
        }
        return passes || shape != Shape.ROW ? emit(row, passes) : reject(row);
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
            passes = rule.passes(probe, key, ALONE);
        } catch (Throwable error) {
            return fail(row, error);
        }
        return passes || shape != Shape.ROW ? emit(row, passes) : reject(row);
    }

    private void advanceWindow() {
        if (window != null && window.advance()) {
            probe.openWindow();
        }
    }

    private @Nullable R decideWithoutKey(T row) {
        return switch (settings.nullKeys()) {
            case KEEP -> emit(row, shape != Shape.INSERTED);
            case DROP -> reject(row);
            case FAIL -> fail(row, Settings.nullKeyError());
        };
    }

    @SuppressWarnings("unchecked") // HashFilter pairs each shape with its type.
    private R emit(T row, boolean passes) {
        count(passes);
        return (R) (shape == Shape.ROW ? row : shape == Shape.MARKED ? new Marked<>(row, passes) : (Object) passes);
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
        Counters.Cell last = cell;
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
        return probe.gainsFromChunks();
    }

    @Override
    public void reportTo(@Nullable ReuseDetector detector) {
        reuse = detector;
    }

    @Override
    @SuppressWarnings("unchecked") // The detector asks only about keys that it was shown.
    public int contentHash(Object key) {
        CompactKeySet<K> compact = Probe.compactOf(settings.set());
        return compact == null ? key.hashCode() : Arrays.hashCode(compact.codec.encode((K) key));
    }
}
