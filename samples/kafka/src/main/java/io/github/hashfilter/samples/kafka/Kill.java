package io.github.hashfilter.samples.kafka;

import java.io.IOException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One {@code kill -9} in mid-batch: trap the batch, kill its consumer, start it again, and see what was committed. */
final class Kill {
    private final Run run;
    private final ConsumerProcess victim;
    private final Trap.Moment moment;
    private Trap.@Nullable Batch batch;

    /** Arms the trap. Any four kills in a row meet both consumers at both moments. */
    Kill(Run run, int index) {
        this.run = run;
        this.victim = run.consumers().get(index % 2);
        this.moment = (index + index / 2) % 2 == 0 ? Trap.Moment.IN_COMMIT : Trap.Moment.BEFORE_COMMIT;
        run.trap().arm(victim.name(), moment);
    }

    /** Goes as far as it can without waiting. Returns true once the killed batch's transaction has ended. */
    boolean advance() throws IOException {
        if (batch == null) {
            batch = run.trap().held().orElse(null);
            if (batch == null) {
                return false;
            }
            victim.kill();
            run.trap().release();
            victim.start();
        }
        return run.trap().hasEnded(batch);
    }

    /** Says what the database saw of the killed batch. */
    String outcome() {
        if (batch == null) {
            throw new IllegalStateException("The kill has not happened");
        }
        return String.format(
                Locale.ROOT,
                "%-16s kill -9 %s %-14s %3d rows written, %3d committed",
                run.plan().title() + ":",
                victim.name(),
                moment.description + ",",
                batch.rows(),
                run.trap().rowsCommitted(batch));
    }
}
