package io.github.hashfilter.internal.flow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class TakeoverTest {
    @Test
    void aTurnIsAwaitedThoughALaterOneHasEnded() throws InterruptedException {
        Takeover takeover = new Takeover(/* waitsWhileBusy= */ true);
        Thread source = Thread.currentThread();
        CountDownLatch begun = new CountDownLatch(1);
        AtomicBoolean ended = new AtomicBoolean();
        Thread first = new Thread(() -> takeover.run(() -> {
            begun.countDown();
            while (!ended.get() && LockSupport.getBlocker(source) != takeover) {
                Thread.onSpinWait();
            }
            ended.set(true);
        }));
        first.start();
        begun.await();
        takeover.run(() -> {});

        takeover.await();
        assertThat(ended.getAndSet(true)).isTrue();
    }
}
