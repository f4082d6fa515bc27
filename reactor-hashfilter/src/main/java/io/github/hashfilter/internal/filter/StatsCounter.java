package io.github.hashfilter.internal.filter;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * What a filter's subscriptions have decided.
 *
 * <p>An atomic add would cost a row as much as its hash does. So a thread takes a cell of its own if it can, and counts
 * there with plain stores; a cell is handed on, counts and all, when its owner has died. Other threads use the adders.
 */
public final class StatsCounter {
    private static final int CELLS = 32;
    /** A cell's two counts lie in the middle of its array, away from other threads' cache lines. */
    private static final int REJECTED = 7;

    private static final int PASSED = 8;

    private final AtomicReferenceArray<@Nullable Cell> cells = new AtomicReferenceArray<>(CELLS);
    private final LongAdder passed = new LongAdder();
    private final LongAdder rejected = new LongAdder();

    /** Only its owner may count in it. */
    record Cell(Thread owner, AtomicLongArray counts) {
        void count(boolean passes) {
            int which = passes ? PASSED : REJECTED;
            counts.setOpaque(which, counts.getPlain(which) + 1);
        }
    }

    /** Returns the cell that it counted in, if any, for a caller that counts often to keep. */
    @Nullable
    public Cell count(boolean passes) {
        Thread thread = Thread.currentThread();
        int index = (int) thread.getId() & (CELLS - 1);
        Cell cell = cells.get(index);
        if (cell != null && cell.owner == thread) {
            cell.count(passes);
            return cell;
        }
        (passes ? passed : rejected).increment();
        if (cell == null || !cell.owner.isAlive()) {
            AtomicLongArray counts = cell == null ? new AtomicLongArray(2 * PASSED) : cell.counts;
            cells.compareAndSet(index, cell, new Cell(thread, counts));
        }
        return null;
    }

    public long passed() {
        return passed.sum() + sumOfCells(PASSED);
    }

    public long rejected() {
        return rejected.sum() + sumOfCells(REJECTED);
    }

    private long sumOfCells(int which) {
        long sum = 0;
        for (int i = 0; i < CELLS; i++) {
            Cell cell = cells.get(i);
            sum += cell == null ? 0 : cell.counts.get(which);
        }
        return sum;
    }
}
