package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.R2dbcException;
import io.r2dbc.spi.R2dbcNonTransientResourceException;
import io.r2dbc.spi.R2dbcTimeoutException;
import io.r2dbc.spi.R2dbcTransientResourceException;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells failures apart, by their SQLSTATE where they have one. */
final class Failures {
    /** A lock's timeout, a deadlock, and a serialization failure. */
    private static final Set<String> CONTENTION = Set.of("55P03", "40P01", "40001");
    /** The connection was not made or has broken, or the server is stopping, starting or full. */
    private static final Set<String> OUTAGE =
            Set.of("08000", "08001", "08003", "08004", "08006", "57P01", "57P02", "57P03", "53300");
    /** The ways in which the loser of a race to create a table is told. */
    private static final Set<String> DUPLICATE = Set.of("42P07", "42710", "23505");

    private Failures() {}

    static boolean isContention(Throwable error) {
        return CONTENTION.contains(stateOf(error));
    }

    static boolean isDuplicate(Throwable error) {
        return DUPLICATE.contains(stateOf(error));
    }

    static boolean isMissingTable(Throwable error) {
        return stateOf(error).equals("42P01");
    }

    static boolean isOutage(Throwable error) {
        String state = stateOf(error);
        if (!state.isEmpty()) {
            return OUTAGE.contains(state);
        }
        return error instanceof IOException
                || error.getCause() instanceof IOException
                || error instanceof R2dbcNonTransientResourceException
                || error instanceof R2dbcTransientResourceException;
    }

    static R2dbcTimeoutException timeout(String what, Duration timeout, @Nullable Throwable lastReply) {
        String message = what + " within " + timeout;
        if (lastReply == null) {
            return new R2dbcTimeoutException(message);
        }
        Throwable cause = lastReply.getCause();
        return new R2dbcTimeoutException(
                message + ". The last reply was: " + lastReply.getMessage()
                        + (cause == null ? "" : " (" + cause.getMessage() + ")"),
                lastReply);
    }

    private static String stateOf(Throwable error) {
        return error instanceof R2dbcException sql && sql.getSqlState() != null ? sql.getSqlState() : "";
    }
}
