package io.github.hashfilter;

import io.github.hashfilter.internal.flow.Stage;
import java.util.ArrayList;
import java.util.List;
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
    private final Settings<T, K> settings;
    private final Rule rule;
    private final Shape shape;
    private final Probe<K> probe;
    private final Context context;
    private final @Nullable WindowCursor window;

    /** The chunk's keys, without gaps. New each time, since storing into an old array costs G1 a fence. */
    private List<K> keys = List.of();
    /** The chunk's rows that have no key, in order. */
    private final List<Keyless> keyless = new ArrayList<>();

    private int keylessSeen;
    private int nextKeyless = Integer.MAX_VALUE;
    private @Nullable Throwable failure;

    /** A row whose key function returned null, or threw. */
    private record Keyless(int position, @Nullable Throwable error) {}

    Judge(Settings<T, K> settings, Rule rule, Shape shape, Probe<K> probe, Context context) {
        this.settings = settings;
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
    public void prepare(List<? extends T> rows) {
        keys = new ArrayList<>(rows.size());
        keyless.clear();
        int position = 0;
        for (T row : rows) {
            try {
                K key = settings.keyFunction().apply(row);
                if (key == null) {
                    keyless.add(new Keyless(position, null));
                } else {
                    keys.add(key);
                }
            } catch (Throwable error) {
                Exceptions.throwIfFatal(error);
                keyless.add(new Keyless(position, error));
            }
            position++;
        }
        skipKeyless(0);
        probe.prepare(keys);
    }

    @Override
    public void endChunk() {
        keys = List.of();
        keyless.clear();
        probe.endChunk();
    }

    private void skipKeyless(int seen) {
        keylessSeen = seen;
        nextKeyless = seen < keyless.size() ? keyless.get(seen).position() : Integer.MAX_VALUE;
    }

    @Override
    public @Nullable R decide(T row, int position) {
        if (window != null && window.advance()) {
            probe.openWindow();
        }
        K key;
        boolean passes;
        try {
            if (position == ALONE) {
                key = settings.keyFunction().apply(row);
            } else if (position != nextKeyless) {
                key = keys.get(position - keylessSeen);
            } else {
                Throwable error = keyless.get(keylessSeen).error();
                skipKeyless(keylessSeen + 1);
                return error == null ? decideWithoutKey(row) : fail(row, error);
            }
            if (key == null) {
                return decideWithoutKey(row);
            }
            passes = rule.passes(probe, key, position == ALONE ? position : position - keylessSeen);
        } catch (Throwable error) {
            return fail(row, error);
        }
        return passes || shape != Shape.ROW ? emit(row, passes) : reject(row);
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
        settings.counters().count(passes);
        return (R) (shape == Shape.ROW ? row : shape == Shape.MARKED ? new Marked<>(row, passes) : (Object) passes);
    }

    private @Nullable R reject(T row) {
        settings.counters().count(false);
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
}
