package io.github.hashfilter.internal.codec;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * UTF-8, extended so that every Java string has its own encoding: an unpaired surrogate takes the three bytes of its
 * code point, where the JDK's encoder writes {@code ?}.
 */
public final class Wtf8 {
    static final int MAX_BYTES_PER_CHAR = 3;
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Wtf8() {}

    public static byte[] encode(String text) {
        KeyLimit.check(text.length());
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                byte[] bytes = new byte[text.length() * MAX_BYTES_PER_CHAR];
                return Arrays.copyOf(bytes, encode(text, bytes, 0));
            }
        }
        return text.getBytes(StandardCharsets.UTF_8);
    }

    /** Copies the text if each character fits a byte. That is its encoding if the bytes are {@link #isAscii ASCII}. */
    @SuppressWarnings("deprecation") // The one way to copy a string's bytes in bulk with no new array.
    static boolean copyIfLatin1(String text, byte[] target, int at) {
        int length = text.length();
        // The JIT compiler removes this loop for a string that is stored as Latin-1.
        for (int i = 0; i < length; i++) {
            if (text.charAt(i) > 0xff) {
                return false;
            }
        }
        text.getBytes(0, length, target, at);
        return true;
    }

    /** The array needs a word more after these bytes. */
    static boolean isAscii(byte[] bytes, int at, int length) {
        int whole = length & -Long.BYTES;
        long bits = (long) WORD.get(bytes, at + whole) & ~(-1L << (length << 3));
        for (int i = 0; i < whole; i += Long.BYTES) {
            bits |= (long) WORD.get(bytes, at + i);
        }
        return (bits & 0x8080808080808080L) == 0;
    }

    /** Returns where the encoding ends. */
    static int encode(String text, byte[] target, int start) {
        int at = start;
        for (int i = 0; i < text.length(); ) {
            int point = text.codePointAt(i);
            i += Character.charCount(point);
            if (point < 0x80) {
                target[at++] = (byte) point;
                continue;
            }
            int following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
            target[at++] = (byte) (0xff80 >> following | point >> (6 * following));
            for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
                target[at++] = (byte) (0x80 | (point >> shift & 0x3f));
            }
        }
        return at;
    }

    public static String decode(byte[] bytes) {
        StringBuilder text = new StringBuilder(bytes.length);
        for (int at = 0; at < bytes.length; ) {
            int point = bytes[at++];
            if (point < 0) {
                int following = Integer.numberOfLeadingZeros(~point) - 25;
                point &= 0x3f >> following;
                for (int i = 0; i < following; i++) {
                    point = point << 6 | (bytes[at++] & 0x3f);
                }
            }
            text.appendCodePoint(point);
        }
        return text.toString();
    }
}
