package io.github.hashfilter.fiber.internal.task;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class WorkCounterLincheckTest {
    @Test
    void aListenerNeverMissesTheEndOfTheWork() {
        Lincheck.runConcurrentTest(50, () -> {
            WorkCounter work = new WorkCounter();
            work.add(true);
            work.add(false);
            AtomicBoolean sawEnd = new AtomicBoolean();
            Runnable look = () -> {
                if (work.isEmpty()) {
                    sawEnd.set(true);
                }
            };
            Thread counted = new Thread(() -> work.remove(true));
            Thread uncounted = new Thread(() -> work.remove(false));
            counted.start();
            uncounted.start();
            work.changed.listen(look);
            look.run();
            try {
                counted.join();
                uncounted.join();
            } catch (InterruptedException interrupt) {
                throw new IllegalStateException(interrupt);
            }
            if (!sawEnd.get()) {
                throw new AssertionError("The listener missed the end");
            }
        });
    }
}
