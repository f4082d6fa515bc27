package io.github.hashfilter.internal.subscriber;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class TimerEmissionTest {
    @Test
    void aTurnIsAwaitedThoughALaterOneHasEnded() throws InterruptedException {
        TimerEmission emission = new TimerEmission(/* waitsWhileBusy= */ true);
        Thread source = Thread.currentThread();
        CountDownLatch begun = new CountDownLatch(1);
        AtomicBoolean ended = new AtomicBoolean();
        Thread first = new Thread(() -> emission.run(() -> {
            begun.countDown();
            while (!ended.get() && LockSupport.getBlocker(source) != emission) {
                Thread.onSpinWait();
            }
            ended.set(true);
        }));
        first.start();
        begun.await();
        emission.run(() -> {});

        emission.await();
        assertThat(ended.getAndSet(true)).isTrue();
    }
}
