package io.github.hashfilter.samples.kafka.consumer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A payment. The sender chooses its id, and a resend has the same one. */
public record Payment(String id, String account, long cents) {
    // Admits only what the ledger can store: a row that it refused would fail its whole batch, at every delivery.
    private static final Pattern FORMAT = Pattern.compile("([\\w-]{1,64}),([\\w-]{1,64}),(-?\\d{1,18})");

    /**
     * Reads a record's value, such as {@code pay-17,alice,1250}.
     *
     * @throws IllegalArgumentException if it is not a payment
     */
    public static Payment parse(byte @Nullable [] value) {
        if (value == null) {
            throw new IllegalArgumentException("the record has no value");
        }
        Matcher fields = FORMAT.matcher(new String(value, UTF_8));
        if (!fields.matches()) {
            throw new IllegalArgumentException("the value is not id,account,cents");
        }
        return new Payment(fields.group(1), fields.group(2), Long.parseLong(fields.group(3)));
    }

    /** Returns the value that {@link #parse} reads. */
    public byte[] toBytes() {
        return (id + "," + account + "," + cents).getBytes(UTF_8);
    }
}
