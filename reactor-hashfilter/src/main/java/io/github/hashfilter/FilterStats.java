package io.github.hashfilter;

import org.jspecify.annotations.Nullable;

/**
 * A snapshot of what a {@link HashFilter} has decided, over all its subscriptions. Rows that failed, or were discarded
 * on cancel, were not decided and are not counted.
 */
public final class FilterStats {
    private final long passed;
    private final long rejected;

    FilterStats(long passed, long rejected) {
        this.passed = passed;
        this.rejected = rejected;
    }

    /** {@return how many rows were decided: those passed and those rejected} */
    public long rows() {
        return passed + rejected;
    }

    /** {@return how many rows passed, or were marked true} */
    public long passed() {
        return passed;
    }

    /** {@return how many rows were filtered out, or marked false} */
    public long rejected() {
        return rejected;
    }

    /** Two snapshots are equal when their counts are. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FilterStats stats && passed == stats.passed && rejected == stats.rejected;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(31 * passed + rejected);
    }

    @Override
    public String toString() {
        return "FilterStats[rows=" + rows() + ", passed=" + passed + ", rejected=" + rejected + "]";
    }
}
