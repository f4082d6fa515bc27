package io.github.hashfilter.internal.subscriber;

import java.util.Arrays;
import java.util.List;

/**
 * Rows that are nearly always taken by the thread that offered them, and so pay for no atomic operation.
 *
 * <p>Storing a reference into an old array costs G1 a fence. So once a lap the producer replaces the array, at a moment
 * when it is empty and the consumer therefore leaves it alone.
 */
final class ArrayRowQueue<T> extends RowQueue<T> {
    private static final Object[] NO_ROWS = {};

    /** Allocated with the first row. Many subscriptions never need it. */
    private Object[] rows = NO_ROWS;

    private long nextLap;

    ArrayRowQueue(int capacity) {
        super(capacity);
    }

    @Override
    void store(T row, long number, int held) {
        if (held == 0 && number >= nextLap) {
            rows = new Object[Integer.highestOneBit(2 * capacity - 1)];
            nextLap = number + Math.max(capacity, 64);
        }
        rows[indexOf(number)] = row;
    }

    /** A race with {@link #drop} gives either answer, which only decides whether a chunk ends early. */
    @Override
    boolean endsWith(T row) {
        return rows.length != 0 && rows[indexOf(offered() - 1)] == row;
    }

    @Override
    @SuppressWarnings("unchecked")
    List<T> read(long first, int count) {
        int beforeWrap = Math.min(count, rows.length - indexOf(first));
        Object[] copy = new Object[count];
        System.arraycopy(rows, indexOf(first), copy, 0, beforeWrap);
        System.arraycopy(rows, 0, copy, beforeWrap, count - beforeWrap);
        return (List<T>) Arrays.asList(copy);
    }

    @Override
    void drop(long first, int count) {
        int beforeWrap = Math.min(count, rows.length - indexOf(first));
        Arrays.fill(rows, indexOf(first), indexOf(first) + beforeWrap, null);
        Arrays.fill(rows, 0, count - beforeWrap, null);
    }

    private int indexOf(long number) {
        return (int) number & (rows.length - 1);
    }
}
