package io.github.hashfilter.internal.codec;

import static java.lang.invoke.MethodType.methodType;
import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandle;
import java.lang.reflect.UndeclaredThrowableException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns the records of one class into keys' bytes, and back. Thread-safe.
 *
 * <p>All the components are written by one method handle, which the JIT compiler turns into straight code with no
 * boxing. Decoding only serves to list a set, so it uses plain reflection.
 */
public final class RecordEncoding<R extends Record> {
    private static final int USUAL_KEY_BYTES = 64;

    private final Class<R> type;
    private final Format format;
    private final MethodHandle writer;

    public RecordEncoding(Class<R> type) {
        this.type = type;
        this.format = Records.formatOf(type);
        this.writer = format.writer().asType(methodType(void.class, KeyBuffer.class, Record.class));
    }

    public String name() {
        return format.name();
    }

    /** Appends the key, or nothing if it is refused. */
    public void write(KeyBuffer buffer, R key) {
        int start = buffer.end();
        try {
            writer.invokeExact(buffer, (Record) key);
            KeyLimit.check(buffer.end() - start);
        } catch (Throwable failure) {
            buffer.truncate(start);
            if (failure instanceof Error error) {
                throw error;
            }
            throw failure instanceof RuntimeException unchecked ? unchecked : new UndeclaredThrowableException(failure);
        }
    }

    public byte[] encode(R key) {
        KeyBuffer buffer = new KeyBuffer(USUAL_KEY_BYTES);
        write(buffer, requireNonNull(key, "key"));
        return Arrays.copyOf(buffer.bytes(), buffer.end());
    }

    public R decode(byte[] encoded) {
        ByteBuffer bytes = ByteBuffer.wrap(encoded);
        Object key;
        try {
            key = format.reader().read(bytes);
        } catch (BufferUnderflowException cut) {
            throw malformed("they end within a component", cut);
        } catch (IllegalArgumentException | DateTimeException refusal) {
            throw malformed(refusal.getMessage(), refusal);
        }
        if (bytes.hasRemaining()) {
            throw malformed("they go on after the last component", null);
        }
        return type.cast(requireNonNull(key));
    }

    private IllegalArgumentException malformed(@Nullable String reason, @Nullable Throwable cause) {
        return new IllegalArgumentException("The bytes are not a key of " + type.getName() + ": " + reason, cause);
    }
}
