package io.github.hashfilter.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** A key's stamps, as a reusable value. Stored, they are those of a mask's bits, in this order, 8 bytes each. */
public final class Stamps {
    public static final int NUMBER = 1;
    public static final int FIRST_SEEN = 2;
    public static final int LAST_SEEN = 4;
    public static final int ALL = 7;
    public static final long UNNUMBERED = 0;
    /** For a key that bears none. */
    static final Stamps NONE = new Stamps();

    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    /** Which insertion it was, counting from 1. */
    public long number;

    public long firstSeen;
    public long lastSeen;

    public static int bytes(int mask) {
        return Long.BYTES * Integer.bitCount(mask);
    }

    public void read(int mask, byte[] bytes, int from) {
        if ((mask & NUMBER) != 0) {
            number = (long) LONG.get(bytes, from);
        }
        if ((mask & FIRST_SEEN) != 0) {
            firstSeen = (long) LONG.get(bytes, from + bytes(mask & NUMBER));
        }
        if ((mask & LAST_SEEN) != 0) {
            lastSeen = (long) LONG.get(bytes, from + bytes(mask & ~LAST_SEEN));
        }
    }

    public void write(int mask, byte[] bytes, int from) {
        if ((mask & NUMBER) != 0) {
            LONG.set(bytes, from, number);
        }
        if ((mask & FIRST_SEEN) != 0) {
            LONG.set(bytes, from + bytes(mask & NUMBER), firstSeen);
        }
        if ((mask & LAST_SEEN) != 0) {
            LONG.set(bytes, from + bytes(mask & ~LAST_SEEN), lastSeen);
        }
    }
}
