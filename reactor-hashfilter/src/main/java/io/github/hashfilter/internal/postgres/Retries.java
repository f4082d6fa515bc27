package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.R2dbcTimeoutException;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/** When one call tries again: after contention for as long as it takes, and in an outage until the timeout. */
final class Retries {
    private static final Duration FIRST_PAUSE = Duration.ofMillis(2);
    private static final Duration LONGEST_PAUSE = Duration.ofMillis(500);

    private final Duration timeout;
    private Duration pause = FIRST_PAUSE;
    private @Nullable Throwable lastReply;
    private long outageStart;

    private Retries(Duration timeout) {
        this.timeout = timeout;
    }

    /** Repeats an attempt, which must be safe to repeat. It ends empty once the result is no longer wanted. */
    static <T> Mono<T> of(Mono<T> attempt, Duration timeout, BooleanSupplier wanted) {
        return Mono.defer(() -> {
            Retries retries = new Retries(timeout);
            return Mono.defer(() -> wanted.getAsBoolean() ? attempt : Mono.<T>empty())
                    .retryWhen(Retry.from(signals -> signals.concatMap(signal -> retries.after(signal.failure()))));
        });
    }

    private Mono<Long> after(Throwable error) {
        if (Failures.isContention(error)) {
            lastReply = null;
            pause = FIRST_PAUSE;
            return Mono.delay(pause);
        }
        if (!Failures.isOutage(error)) {
            boolean silence = lastReply != null && error instanceof R2dbcTimeoutException;
            return Mono.error(silence ? timedOut() : error);
        }
        if (lastReply == null) {
            outageStart = System.nanoTime();
        }
        lastReply = error;
        Duration left = timeout.minusNanos(System.nanoTime() - outageStart);
        if (left.isNegative()) {
            return Mono.error(timedOut());
        }
        pause = shorter(pause.multipliedBy(2), LONGEST_PAUSE);
        return Mono.delay(shorter(pause, left));
    }

    private Throwable timedOut() {
        return Failures.timeout("PostgreSQL was not available", timeout, lastReply);
    }

    private static Duration shorter(Duration a, Duration b) {
        return a.compareTo(b) < 0 ? a : b;
    }
}
