package io.github.hashfilter.internal.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Which of a store's keys lie in the table itself, as one or two words. Such a key costs one cache miss, not two. */
public enum InlineFormat {
    NONE(0, -1),
    EIGHT_BYTES(1, 8),
    SIXTEEN_BYTES(2, 16),
    /** As {@code UUID.toString} writes it. Upper case is another key, and is kept as its bytes. */
    UUID_TEXT(2, 36);

    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long ONES = 0x0101_0101_0101_0101L;
    private static final long NIBBLES = 0x0f * ONES;
    private static final long LOW_HALF = 0xffff_ffffL;

    public final int words;
    public final int keyBytes;

    InlineFormat(int words, int keyBytes) {
        this.words = words;
        this.keyBytes = keyBytes;
    }

    /** Returns whether the key has this format. If so, its words are now in {@code hash} and {@code secondWord}. */
    boolean pack(EncodedKey key) {
        if (key.length != keyBytes) {
            return false;
        }
        if (this == UUID_TEXT) {
            return packUuidText(key);
        }
        key.hash = wordAt(key.bytes, key.from);
        key.secondWord = words == 1 ? 0 : wordAt(key.bytes, key.from + Long.BYTES);
        return true;
    }

    /** Writes the key that these words were packed from. */
    public void unpack(long first, long second, byte[] target) {
        if (this == UUID_TEXT) {
            unpackUuidText(first, second, target);
        } else {
            WORD.set(target, 0, first);
            if (words == 2) {
                WORD.set(target, Long.BYTES, second);
            }
        }
    }

    /** Eight digits at a time. They are valid exactly if their values give the same digits back. */
    private static boolean packUuidText(EncodedKey key) {
        byte[] text = key.bytes;
        long at0 = wordAt(text, key.from);
        long at8 = wordAt(text, key.from + 8);
        long at16 = wordAt(text, key.from + 16);
        long at20 = wordAt(text, key.from + 20);
        long at28 = wordAt(text, key.from + 28);
        long from9 = (at8 >>> 8 & LOW_HALF) | (at8 >>> 48 << 32) | at16 << 48;
        long from19 = (at16 >>> 24 & LOW_HALF) | (at20 & ~LOW_HALF);
        long a = valuesOf(at0);
        long b = valuesOf(from9);
        long c = valuesOf(from19);
        long d = valuesOf(at28);
        long wrongDigits = (digitsOf(a) ^ at0) | (digitsOf(b) ^ from9) | (digitsOf(c) ^ from19) | (digitsOf(d) ^ at28);
        long dashes = (at8 & 0x0000_ff00_0000_00ffL) | (at16 & 0xff00_0000_00ff_0000L);
        key.hash = a << 4 | b;
        key.secondWord = c << 4 | d;
        return wrongDigits == 0 && dashes == 0x2d00_2d00_002d_002dL;
    }

    private static void unpackUuidText(long first, long second, byte[] text) {
        long from9 = digitsOf(first & NIBBLES);
        long from19 = digitsOf(second >>> 4 & NIBBLES);
        // Each write covers what the one before it left too much.
        WORD.set(text, 0, digitsOf(first >>> 4 & NIBBLES));
        WORD.set(text, 9, from9);
        WORD.set(text, 14, from9 >>> 32);
        WORD.set(text, 19, from19);
        WORD.set(text, 24, from19 >>> 32);
        WORD.set(text, 28, digitsOf(second & NIBBLES));
        text[8] = text[13] = text[18] = text[23] = '-';
    }

    /** For each byte, its value as a hexadecimal digit. Any other byte gives some value under 16 too. */
    private static long valuesOf(long digits) {
        return ((digits & NIBBLES) + 9 * (digits >>> 6 & ONES)) & NIBBLES;
    }

    private static long digitsOf(long values) {
        return values + '0' * ONES + ('a' - '9' - 1) * ((values + 6 * ONES) >>> 4 & ONES);
    }

    private static long wordAt(byte[] bytes, int at) {
        return (long) WORD.get(bytes, at);
    }
}
