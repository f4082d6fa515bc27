package io.github.hashfilter.fiber.internal.task;

import java.io.InterruptedIOException;
import java.net.SocketException;
import java.nio.channels.ClosedByInterruptException;
import java.util.concurrent.CancellationException;

/** Tells a cancelled task's way out from a fault that someone should hear of. */
public final class Cancellations {
    /** A chain of causes may be a loop. */
    private static final int MAX_CAUSES = 16;

    private Cancellations() {}

    public static boolean isCauseOf(Throwable error) {
        Throwable cause = error;
        for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
            // Interrupting a virtual thread that reads a socket closes the socket.
            if (cause instanceof InterruptedException
                    || cause instanceof CancellationException
                    || cause instanceof InterruptedIOException
                    || cause instanceof ClosedByInterruptException
                    || cause instanceof SocketException) {
                return true;
            }
            cause = cause.getCause();
        }
        return false;
    }
}
