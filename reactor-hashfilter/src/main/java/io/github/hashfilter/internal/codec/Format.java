package io.github.hashfilter.internal.codec;

import static java.lang.invoke.MethodHandles.dropArguments;
import static java.lang.invoke.MethodHandles.foldArguments;
import static java.lang.invoke.MethodHandles.guardWithTest;
import static java.lang.invoke.MethodHandles.insertArguments;
import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How the values of one type are written and read. No value's bytes are the start of another's, so components that
 * follow one another never run together.
 *
 * @param name what stands for the type in a codec's name
 * @param writer takes a {@link KeyBuffer} and a value of the type, unboxed
 */
record Format(String name, MethodHandle writer, Reader reader) {
    private static final MethodHandle IS_NULL =
            findStatic(Objects.class, "isNull", methodType(boolean.class, Object.class));

    interface Reader {
        /** Reads one value, and throws on bytes that the writer would not give. */
        @Nullable
        Object read(ByteBuffer bytes);
    }

    /** This format for a type that may be null: a boolean says whether a value follows. */
    Format orNull(String newName, Class<?> type) {
        MethodHandle value = writer.asType(methodType(void.class, KeyBuffer.class, type));
        MethodHandle flag = Values.writerOf(boolean.class);
        return new Format(
                newName,
                guardWithTest(
                        dropArguments(IS_NULL.asType(methodType(boolean.class, type)), 0, KeyBuffer.class),
                        dropArguments(insertArguments(flag, 1, false), 1, type),
                        foldArguments(value, insertArguments(flag, 1, true))),
                bytes -> Values.readBoolean(bytes) ? reader.read(bytes) : null);
    }

    static MethodHandle findStatic(Class<?> owner, String method, MethodType type) {
        try {
            return MethodHandles.lookup().findStatic(owner, method, type);
        } catch (ReflectiveOperationException missing) {
            throw new LinkageError(missing.getMessage(), missing);
        }
    }
}
