package io.github.hashfilter.fiber;

import io.github.hashfilter.fiber.internal.step.StepDriver;
import io.github.hashfilter.fiber.internal.time.Clock;
import io.github.hashfilter.fiber.internal.time.VirtualClock;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import io.github.hashfilter.fiber.internal.waiting.Waits;
import java.time.Duration;

/** A scheduler that moves only through its {@link StepDriver}. */
final class DefaultSteppedScheduler extends DefaultFiberScheduler implements SteppedScheduler {
    private final StepDriver driver;

    DefaultSteppedScheduler(Settings settings, Clock clock, TurnDispatcher turns) {
        super("stepped", settings, clock, turns);
        this.driver = new StepDriver(this, turns);
    }

    @Override
    public boolean tick() throws InterruptedException {
        return driver.tick();
    }

    @Override
    boolean runFor(long nanos) throws InterruptedException {
        return driver.runFor(nanos);
    }

    @Override
    void awaitEmpty() throws InterruptedException {
        driver.driveShutdown();
        super.awaitEmpty();
    }

    @Override
    public void advanceTimeBy(Duration time) {
        if (!(clock instanceof VirtualClock virtual)) {
            throw new IllegalStateException("advanceTimeBy needs a scheduler that was built with virtualTime()");
        }
        if (time.isNegative()) {
            throw new IllegalArgumentException("Time cannot go back, but was to advance by " + time);
        }
        virtual.advanceBy(Waits.nanosOf(time));
    }

    @Override
    public boolean isRunning() {
        return driver.isDriven();
    }
}
