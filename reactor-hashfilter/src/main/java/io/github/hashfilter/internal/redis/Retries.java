package io.github.hashfilter.internal.redis;

import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisCommandTimeoutException;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/** Sends a command again, after growing pauses, while the server cannot take it yet and the timeout has not passed. */
final class Retries {
    /**
     * Lettuce hands on a redirect once it has followed too many. Redis 6.2 puts a refusal that arose within a script
     * after some words of its own.
     */
    private static final Pattern NOT_YET = Pattern.compile(
            "(^|: -)(LOADING|BUSY|TRYAGAIN|CLUSTERDOWN|MASTERDOWN|READONLY|NOREPLICAS|MOVED|ASK|REDIRECT) ");

    private static final long FIRST_PAUSE_MILLIS = 5;
    private static final long MAX_PAUSE_MILLIS = 250;
    /** A pause is a small part of the timeout, so that an outage that ends in time is seen to have ended. */
    private static final int MIN_PAUSES_PER_TIMEOUT = 20;

    private final Duration timeout;
    private final Retry backoff;

    Retries(Duration timeout) {
        long longestPause = Math.min(MAX_PAUSE_MILLIS, timeout.toMillis() / MIN_PAUSES_PER_TIMEOUT);
        this.timeout = timeout;
        this.backoff = Retry.backoff(Long.MAX_VALUE, Duration.ofMillis(FIRST_PAUSE_MILLIS))
                .maxBackoff(Duration.ofMillis(Math.max(FIRST_PAUSE_MILLIS, longestPause)))
                .filter(Retries::isTransient);
    }

    /** Each subscription to the command must send it. */
    <T> Mono<T> untilAnswered(Mono<T> command) {
        return Mono.defer(() -> {
            AtomicReference<@Nullable Throwable> lastReply = new AtomicReference<>();
            // Setting up retries is costly, so it waits for the first refusal.
            return command.onErrorResume(Retries::isTransient, first -> {
                        lastReply.set(first);
                        return command.doOnError(lastReply::set).retryWhen(backoff);
                    })
                    .timeout(timeout, Mono.error(() -> timedOut(lastReply.get())));
        });
    }

    private RedisCommandTimeoutException timedOut(@Nullable Throwable lastReply) {
        String message = "Redis did not answer within " + timeout;
        if (lastReply == null) {
            return new RedisCommandTimeoutException(message);
        }
        RedisCommandTimeoutException error =
                new RedisCommandTimeoutException(message + ". The last reply was: " + lastReply.getMessage());
        error.initCause(lastReply);
        return error;
    }

    /** Lettuce itself retries neither these replies, nor the oldest command on a connection that is reset. */
    private static boolean isTransient(Throwable error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof IOException
                    || (cause instanceof RedisCommandExecutionException
                            && NOT_YET.matcher(String.valueOf(cause.getMessage()))
                                    .find())) {
                return true;
            }
        }
        return false;
    }
}
