package io.github.hashfilter.internal.readahead;

import static io.github.hashfilter.internal.readahead.ReadAheadPolicy.AT_ONCE_NANOS;
import static io.github.hashfilter.internal.readahead.ReadAheadPolicy.FIRST_RUN;
import static io.github.hashfilter.internal.readahead.ReadAheadPolicy.ROWS_TO_FORGIVE;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ReadAheadPolicyTest {
    private static final int CHUNK = 256;

    private long now;
    private long nextKey;
    private final ReuseDetector reuse = new ReuseDetector(Object::hashCode);
    private final ReadAheadPolicy policy = new ReadAheadPolicy(reuse, () -> now);

    private void request(int rows, long nanos, boolean dry) {
        policy.beforeRequest();
        for (int i = 0; i < rows; i++) {
            reuse.observe(new Object(), nextKey++);
        }
        now += nanos;
        policy.afterRequest(rows, dry);
    }

    private long rowsToEarn() {
        long rows = 0;
        for (; !policy.isEarned() && rows < 100 * FIRST_RUN; rows += CHUNK) {
            request(CHUNK, AT_ONCE_NANOS, false);
        }
        return rows;
    }

    @Test
    void eachStallDoublesTheRunThatIsNeeded() {
        for (int stalls = 0; stalls < 4; stalls++) {
            assertThat(rowsToEarn()).isEqualTo(FIRST_RUN << stalls);
            policy.onStall();
        }
    }

    @Test
    void aPauseBeforeItIsEarnedOnlyStartsTheRunAgain() {
        for (int pause = 0; pause < 10; pause++) {
            request((int) FIRST_RUN - CHUNK, 0, false);
            request(CHUNK, AT_ONCE_NANOS + 1, false);
        }
        assertThat(rowsToEarn()).isEqualTo(FIRST_RUN);
    }

    @Test
    void aPauseThatIsNoStallCostsNothingOnceItIsEarned() {
        rowsToEarn();
        request(CHUNK, 1000 * AT_ONCE_NANOS, false);
        assertThat(policy.isEarned()).isTrue();
    }

    @Test
    void oldStallsAreForgiven() {
        policy.onStall();
        policy.onStall();
        for (int i = 0; i < 5; i++) {
            policy.afterRequest(ROWS_TO_FORGIVE, false);
        }
        policy.onStall();
        assertThat(rowsToEarn()).isEqualTo(2 * FIRST_RUN);
    }

    @Test
    void theWaitForAnEmptyBacklogIsNoPause() {
        for (int rows = 0; rows < FIRST_RUN; rows += 8) {
            request(8, 0, true);
            now += 10 * AT_ONCE_NANOS;
        }
        assertThat(policy.isEarned()).isTrue();
    }

    @Test
    void reuseEndsItForGood() {
        rowsToEarn();
        Object row = new Object();
        reuse.observe(row, "a");
        reuse.observe(row, "b");
        assertThat(rowsToEarn()).isEqualTo(100 * FIRST_RUN);
    }
}
