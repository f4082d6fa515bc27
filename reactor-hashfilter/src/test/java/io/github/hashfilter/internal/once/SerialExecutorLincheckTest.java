package io.github.hashfilter.internal.once;

import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.api.Test;

class SerialExecutorLincheckTest {
    private static final int INTERLEAVINGS = 500;

    /** A claim's completion that overtook the claim would pass a new row off as a repeat. */
    @Test
    void anEventNeverOvertakesOneThatWasPostedBeforeIt() {
        Lincheck.runConcurrentTest(INTERLEAVINGS, () -> {
            SerialExecutor executor = new SerialExecutor(null, () -> {}, () -> {}, refusal -> {});
            AtomicBoolean firstPosted = new AtomicBoolean();
            AtomicBoolean firstRan = new AtomicBoolean();
            AtomicBoolean overtaken = new AtomicBoolean();
            Thread rival = new Thread(() -> executor.post(() -> {}));
            rival.start();
            executor.post(() -> {
                executor.post(() -> firstRan.set(true));
                firstPosted.set(true);
            });
            if (firstPosted.get()) {
                executor.post(() -> overtaken.set(!firstRan.get()));
            }
            try {
                rival.join();
            } catch (InterruptedException interrupt) {
                throw new IllegalStateException(interrupt);
            }
            assertFalse(overtaken.get());
        });
    }
}
