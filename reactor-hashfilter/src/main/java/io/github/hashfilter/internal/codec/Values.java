package io.github.hashfilter.internal.codec;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The format of each type of component but a record. {@link #writerOf} picks the {@code write} method by its type. */
final class Values {
    // WTF-8 never uses these two bytes. So text needs no length, which would be known only after encoding it.
    private static final byte NULL_TEXT = (byte) 0xfe;
    private static final byte END_OF_TEXT = (byte) 0xff;
    /** Of 7 bits each, which is enough for the largest key. */
    private static final int MAX_LENGTH_BYTES = 3;

    private static final Map<Class<?>, Format> FORMATS = new HashMap<>();

    static {
        addWithBox(boolean.class, Boolean.class, Values::readBoolean);
        addWithBox(byte.class, Byte.class, ByteBuffer::get);
        addWithBox(short.class, Short.class, ByteBuffer::getShort);
        addWithBox(char.class, Character.class, ByteBuffer::getChar);
        addWithBox(int.class, Integer.class, ByteBuffer::getInt);
        addWithBox(long.class, Long.class, ByteBuffer::getLong);
        addWithBox(float.class, Float.class, Values::readFloat);
        addWithBox(double.class, Double.class, Values::readDouble);
        addWithNullFlag(UUID.class, bytes -> new UUID(bytes.getLong(), bytes.getLong()));
        addWithNullFlag(Instant.class, Values::readInstant);
        addWithNullFlag(LocalDate.class, bytes -> LocalDate.of(bytes.getInt(), bytes.get(), bytes.get()));
        FORMATS.put(String.class, plain(String.class, Values::readText));
        FORMATS.put(byte[].class, plain(byte[].class, Values::readArray));
    }

    private Values() {}

    /** Returns null for a type that has no format here. */
    static @Nullable Format formatOf(Class<?> type) {
        return type.isEnum()
                ? new Format("enum", writerOf(Enum.class), bytes -> readConstant(type, bytes))
                : FORMATS.get(type);
    }

    static MethodHandle writerOf(Class<?> type) {
        return Format.findStatic(Values.class, "write", methodType(void.class, KeyBuffer.class, type));
    }

    private static void addWithBox(Class<?> primitive, Class<?> box, Format.Reader reader) {
        Format format = plain(primitive, reader);
        FORMATS.put(primitive, format);
        FORMATS.put(box, format.orNull(box.getSimpleName(), box));
    }

    private static void addWithNullFlag(Class<?> type, Format.Reader reader) {
        FORMATS.put(type, plain(type, reader).orNull(type.getSimpleName(), type));
    }

    private static Format plain(Class<?> type, Format.Reader reader) {
        return new Format(type.getSimpleName(), writerOf(type), reader);
    }

    static void write(KeyBuffer buffer, boolean value) {
        buffer.putByte((byte) (value ? 1 : 0));
    }

    static void write(KeyBuffer buffer, byte value) {
        buffer.putByte(value);
    }

    static void write(KeyBuffer buffer, short value) {
        buffer.putByte((byte) (value >> 8));
        buffer.putByte((byte) value);
    }

    static void write(KeyBuffer buffer, char value) {
        write(buffer, (short) value);
    }

    static void write(KeyBuffer buffer, int value) {
        buffer.putInt(value);
    }

    static void write(KeyBuffer buffer, long value) {
        buffer.putLong(value);
    }

    static void write(KeyBuffer buffer, float value) {
        buffer.putInt(Float.floatToIntBits(value));
    }

    static void write(KeyBuffer buffer, double value) {
        buffer.putLong(Double.doubleToLongBits(value));
    }

    static void write(KeyBuffer buffer, UUID value) {
        buffer.putLong(value.getMostSignificantBits());
        buffer.putLong(value.getLeastSignificantBits());
    }

    static void write(KeyBuffer buffer, Instant value) {
        buffer.putLong(value.getEpochSecond());
        buffer.putInt(value.getNano());
    }

    static void write(KeyBuffer buffer, LocalDate value) {
        buffer.putInt(value.getYear());
        buffer.putByte((byte) value.getMonthValue());
        buffer.putByte((byte) value.getDayOfMonth());
    }

    static void write(KeyBuffer buffer, @Nullable Enum<?> constant) {
        write(buffer, constant == null ? null : constant.name());
    }

    static void write(KeyBuffer buffer, @Nullable String text) {
        if (text == null) {
            buffer.putByte(NULL_TEXT);
        } else {
            buffer.putString(text);
            buffer.putByte(END_OF_TEXT);
        }
    }

    static void write(KeyBuffer buffer, byte @Nullable [] array) {
        int rest = array == null ? 0 : array.length + 1;
        for (; rest >= 0x80; rest >>>= 7) {
            buffer.putByte((byte) (rest | 0x80));
        }
        buffer.putByte((byte) rest);
        if (array != null) {
            buffer.putBytes(array);
        }
    }

    static boolean readBoolean(ByteBuffer bytes) {
        byte value = bytes.get();
        check(value == 0 || value == 1, "a flag is neither 0 nor 1");
        return value == 1;
    }

    private static float readFloat(ByteBuffer bytes) {
        int bits = bytes.getInt();
        float value = Float.intBitsToFloat(bits);
        check(Float.floatToIntBits(value) == bits, "a NaN is not the canonical one");
        return value;
    }

    private static double readDouble(ByteBuffer bytes) {
        long bits = bytes.getLong();
        double value = Double.longBitsToDouble(bits);
        check(Double.doubleToLongBits(value) == bits, "a NaN is not the canonical one");
        return value;
    }

    private static Instant readInstant(ByteBuffer bytes) {
        long seconds = bytes.getLong();
        int nanos = bytes.getInt();
        check(nanos >= 0 && nanos < 1_000_000_000, "an instant's nanoseconds are out of range");
        return Instant.ofEpochSecond(seconds, nanos);
    }

    @SuppressWarnings({"unchecked", "rawtypes"}) // The type is an enum.
    private static @Nullable Object readConstant(Class<?> type, ByteBuffer bytes) {
        String name = readText(bytes);
        return name == null ? null : Enum.valueOf((Class) type, name);
    }

    private static @Nullable String readText(ByteBuffer bytes) {
        int start = bytes.position();
        byte next = bytes.get();
        if (next == NULL_TEXT) {
            return null;
        }
        while (next != END_OF_TEXT) {
            next = bytes.get();
        }
        byte[] encoded = new byte[bytes.position() - 1 - start];
        bytes.get(start, encoded);
        String text;
        try {
            text = Wtf8.decode(encoded);
        } catch (IndexOutOfBoundsException | IllegalArgumentException broken) {
            throw new IllegalArgumentException("a string is not WTF-8", broken);
        }
        check(Arrays.equals(Wtf8.encode(text), encoded), "a string is not WTF-8");
        return text;
    }

    private static byte @Nullable [] readArray(ByteBuffer bytes) {
        int length = readLength(bytes) - 1;
        if (length < 0) {
            return null;
        }
        if (length > bytes.remaining()) {
            throw new BufferUnderflowException();
        }
        byte[] array = new byte[length];
        bytes.get(array);
        return array;
    }

    private static int readLength(ByteBuffer bytes) {
        int length = 0;
        for (int i = 0; i < MAX_LENGTH_BYTES; i++) {
            byte next = bytes.get();
            length |= (next & 0x7f) << (7 * i);
            if (next >= 0) {
                check(next > 0 || i == 0, "an array's length is padded");
                return length;
            }
        }
        throw new IllegalArgumentException("an array's length is too long");
    }

    private static void check(boolean wellFormed, String otherwise) {
        if (!wellFormed) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
