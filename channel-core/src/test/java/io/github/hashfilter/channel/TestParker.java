package io.github.hashfilter.channel;

import io.github.hashfilter.channel.spi.Parker;
import java.util.concurrent.Callable;

/** Lets a test act at the moment when a call parks. It never spins, so each wait joins a wait queue. */
public final class TestParker extends Parker {
    private final Runnable onPark;
    private final boolean skipsTime;
    private long skipped;

    private TestParker(Runnable onPark, boolean skipsTime) {
        this.onPark = onPark;
        this.skipsTime = skipsTime;
    }

    public static void beforeEachPark(Runnable onPark) {
        new TestParker(onPark, false).install();
    }

    /** Runs a call for which each park runs the action and then uses up all the time that is left. */
    public static <T> T withFakeClock(Runnable onPark, Callable<T> call) throws Exception {
        return Background.start(() -> {
                    new TestParker(onPark, true).install();
                    return call.call();
                })
                .result();
    }

    @Override
    public void park(Object blocker, long nanos) {
        onPark.run();
        if (skipsTime) {
            skipped += nanos;
        } else {
            super.park(blocker, nanos);
        }
    }

    @Override
    public long nanoTime() {
        return skipsTime ? skipped : super.nanoTime();
    }

    @Override
    public boolean isCooperative() {
        return true;
    }
}
