package io.github.hashfilter.internal.codec;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A reusable array that keys are encoded into, one after another. For one thread at a time. */
public final class KeyBuffer {
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

    private byte[] bytes;
    private int end;

    public KeyBuffer(int capacity) {
        bytes = new byte[capacity];
    }

    public byte[] bytes() {
        return bytes;
    }

    public int end() {
        return end;
    }

    public void truncate(int newEnd) {
        end = newEnd;
    }

    public void putByte(byte value) {
        roomFor(1)[end] = value;
        end++;
    }

    public void putInt(int value) {
        INT.set(roomFor(Integer.BYTES), end, value);
        end += Integer.BYTES;
    }

    public void putLong(long value) {
        LONG.set(roomFor(Long.BYTES), end, value);
        end += Long.BYTES;
    }

    public void putBytes(byte[] key) {
        putBytes(key, 0, key.length);
    }

    public void putBytes(byte[] source, int from, int length) {
        KeyLimit.check(length);
        System.arraycopy(source, from, roomFor(length), end, length);
        end += length;
    }

    public void putString(String key) {
        int length = key.length();
        KeyLimit.check(length);
        if (Wtf8.copyIfLatin1(key, roomFor(length + Long.BYTES), end) && Wtf8.isAscii(bytes, end, length)) {
            end += length;
        } else {
            int newEnd = Wtf8.encode(key, roomFor(length * Wtf8.MAX_BYTES_PER_CHAR), end);
            KeyLimit.check(newEnd - end);
            end = newEnd;
        }
    }

    /** Appends the key if it might be ASCII, and so its own encoding, which {@link #isAscii} then settles. */
    public boolean putIfLatin1(String key) {
        int length = key.length();
        boolean fits = length <= KeyLimit.MAX_BYTES && Wtf8.copyIfLatin1(key, roomFor(length + Long.BYTES), end);
        end += fits ? length : 0;
        return fits;
    }

    public boolean isAscii() {
        return Wtf8.isAscii(roomFor(Long.BYTES), 0, end);
    }

    private byte[] roomFor(int length) {
        if (length > bytes.length - end) {
            bytes = Arrays.copyOf(bytes, Math.max(end + length, end * 2));
        }
        return bytes;
    }
}
