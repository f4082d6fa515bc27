package io.github.hashfilter.samples.kafka;

import java.util.Objects;

/** A failure whose message is all that the user needs. */
final class DemoException extends RuntimeException {
    private static final long serialVersionUID = 1;

    DemoException(String message) {
        super(message);
    }

    DemoException(String what, Throwable cause) {
        super(what + ": " + rootMessage(cause), cause);
    }

    static String rootMessage(Throwable error) {
        return error.getCause() == null
                ? Objects.requireNonNullElse(error.getMessage(), error.toString())
                : rootMessage(error.getCause());
    }
}
