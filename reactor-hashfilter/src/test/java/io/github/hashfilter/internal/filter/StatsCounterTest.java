package io.github.hashfilter.internal.filter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StatsCounterTest {
    @Test
    void losesNoCountWhenThreadsOutnumberCellsAndDie() throws InterruptedException {
        StatsCounter counters = new StatsCounter();
        Runnable work = () -> {
            for (int i = 0; i < 30_000; i++) {
                counters.count(i % 3 == 0);
            }
        };
        for (int wave = 0; wave < 2; wave++) {
            List<Thread> threads =
                    Stream.generate(() -> new Thread(work)).limit(100).toList();
            threads.forEach(Thread::start);
            for (Thread thread : threads) {
                thread.join();
            }
        }
        assertThat(counters.passed()).isEqualTo(2_000_000);
        assertThat(counters.rejected()).isEqualTo(4_000_000);
    }
}
