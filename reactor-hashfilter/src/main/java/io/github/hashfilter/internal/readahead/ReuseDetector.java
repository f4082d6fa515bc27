package io.github.hashfilter.internal.readahead;

import java.lang.ref.WeakReference;
import java.util.UUID;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Notices a source that refills its row or key objects. An object that comes again with the same key is not reused.
 *
 * <p>It compares each row, by identity, with the one before and with a sample, which finds a pool of objects too. When
 * it renews the sample it also checks that the old key still reads the same, which finds new keys over a shared buffer.
 * The sample is held weakly, so that an idle stream keeps no row.
 */
public final class ReuseDetector {
    /** More than a chunk, since a larger pool does no harm. A prime, so as not to keep step with a pattern. */
    private static final int ROWS_PER_SAMPLE = 263;

    private static final WeakReference<Object> NO_SAMPLE = new WeakReference<>(null);

    private final ToIntFunction<Object> contentHash;

    private WeakReference<Object> sampleRow = NO_SAMPLE;
    private WeakReference<Object> sampleKey = NO_SAMPLE;
    private int sampleHash;
    private int rowsUntilSample;

    private @Nullable Object lastRow;
    private @Nullable Object lastKey;
    /** Taken only of a key that can change. */
    private int lastHash;

    private long newObjects;
    private boolean reused;

    public ReuseDetector(ToIntFunction<Object> contentHash) {
        this.contentHash = contentHash;
    }

    /** Looks at a row that is decided as it arrives. */
    public void observe(Object row, Object key) {
        Object before = lastKey;
        if (before != null && (row == lastRow || key == before)) {
            reused |= hashOf(key) != (isImmutable(before) ? before.hashCode() : lastHash);
        } else if (!compareWithSample(row, key)) {
            newObjects++;
        }
        lastRow = row;
        lastKey = key;
        if (!isImmutable(key)) {
            lastHash = hashOf(key);
        }
        if (--rowsUntilSample < 0) {
            sample(row, key);
        }
    }

    /** Returns whether the row or its key is the sample's object. */
    public boolean compareWithSample(Object row, Object key) {
        if (!sampleRow.refersTo(row) && !sampleKey.refersTo(key)) {
            return false;
        }
        reused |= hashOf(key) != sampleHash;
        return true;
    }

    public void sample(Object row, Object key) {
        Object old = sampleKey.get();
        reused |= old != null && !isImmutable(old) && hashOf(old) != sampleHash;
        sampleRow = new WeakReference<>(row);
        sampleKey = new WeakReference<>(key);
        sampleHash = hashOf(key);
        rowsUntilSample = ROWS_PER_SAMPLE - 1;
    }

    /** For when the next row may be long in coming. */
    void forgetLastRow() {
        lastRow = null;
        lastKey = null;
    }

    boolean sawReuse() {
        return reused;
    }

    /** How many of the rows observed were objects not seen before, as far as it can tell. */
    long newObjects() {
        return newObjects;
    }

    private int hashOf(Object key) {
        try {
            return isImmutable(key) ? key.hashCode() : contentHash.applyAsInt(key);
        } catch (RuntimeException unreadable) {
            // Such a key fails its own row. An old one that has become unreadable differs from what it was.
            return 0;
        }
    }

    public static boolean isImmutable(Object value) {
        return value instanceof String || value instanceof Long || value instanceof UUID || value instanceof Integer;
    }
}
