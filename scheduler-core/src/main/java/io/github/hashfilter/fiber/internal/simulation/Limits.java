package io.github.hashfilter.fiber.internal.simulation;

import java.time.Duration;

/**
 * When a run counts as one that cannot end.
 *
 * @param turns how many turns it may take
 * @param blocked how long, in real time, a task may wait with no timeout while it has the turn
 * @param busy how long, in real time, it may go without a new turn
 */
public record Limits(long turns, Duration blocked, Duration busy) {
    public static final Limits DEFAULT = new Limits(1_000_000, Duration.ofSeconds(5), Duration.ofSeconds(60));
}
