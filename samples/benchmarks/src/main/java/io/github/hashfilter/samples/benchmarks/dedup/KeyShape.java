package io.github.hashfilter.samples.benchmarks.dedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.hashfilter.KeyCodec;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.UUID;

/**
 * What keys look like: their bytes in a message, and the object read from those. Different numbers give different keys.
 */
public enum KeyShape {
    /** Random, version 4, in lower case. */
    UUID_TEXT("UUID text", 36),
    /** 33 to about 130 characters, with long common prefixes. */
    URLS("URLs", 80),
    /** 12 characters. */
    SHORT_TEXT("Short text", 12),
    /** A name that is Latin-1 or Cyrillic, and 12 characters. */
    NON_ASCII_TEXT("Non-ASCII text", 25),
    RANDOM_LONGS("Long, random", 8),
    /** Consecutive, as a database's sequence gives them. */
    SERIAL_LONGS("Long, serial", 8),
    UUIDS("UUID", 16),
    RECORDS("Record of a string and a long", 18);

    /** The key of {@link #RECORDS}. */
    public record OrderKey(String tenant, long number) {}

    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final byte[] HEX_DIGITS = "0123456789abcdef".getBytes(UTF_8);
    private static final byte[][] HOSTS =
            bytesOf("https://example.com/", "https://shop.example.org/", "https://static.news.example.net/");
    private static final byte[][] FOLDERS =
            bytesOf("api/", "v2/", "products/", "2026/", "images/", "article/", "thumbnails/", "users/");
    private static final byte[][] NAMES = bytesOf("Müller-", "José-", "Иванов-", "Ольга-");
    private static final byte[] TENANT = "tenant-".getBytes(UTF_8);

    public final String label;
    /** Enough on average, over many keys. */
    final int roomPerKey;

    KeyShape(String label, int roomPerKey) {
        this.label = label;
        this.roomPerKey = roomPerKey;
    }

    @SuppressWarnings("unchecked") // It meets only what read gives.
    public KeyCodec<Object> codec() {
        KeyCodec<?> codec = switch (this) {
            case UUID_TEXT, URLS, SHORT_TEXT, NON_ASCII_TEXT -> KeyCodec.strings();
            case RANDOM_LONGS, SERIAL_LONGS -> KeyCodec.longs();
            case UUIDS -> KeyCodec.uuids();
            case RECORDS -> KeyCodec.record(OrderKey.class);
        };
        return (KeyCodec<Object>) codec;
    }

    void write(int number, ByteBuffer out) {
        // An odd factor permutes the 48-bit numbers.
        long unique = (number * 0x9e3779b97f4bL) & 0xffffffffffffL;
        long random = mix(number + 1L);
        long high = (random & ~0xf000L) | 0x4000;
        long low = Long.MIN_VALUE | (mix(random) & 0x3fff_0000_0000_0000L) | unique;
        switch (this) {
            case UUID_TEXT -> {
                hex(out, high >>> 32, 8).put((byte) '-');
                hex(out, high >>> 16, 4).put((byte) '-');
                hex(out, high, 4).put((byte) '-');
                hex(out, low >>> 48, 4).put((byte) '-');
                hex(out, low, 12);
            }
            case URLS -> {
                out.put(HOSTS[Math.floorMod(random >> 32, HOSTS.length)]);
                for (int depth = 1 + (int) (random & 7); depth > 0; depth--) {
                    out.put(FOLDERS[(int) (random >> (3 * depth) & 7)]);
                }
                hex(out, unique, 12);
            }
            case SHORT_TEXT -> hex(out, unique, 12);
            case NON_ASCII_TEXT -> hex(out.put(NAMES[(int) (random & 3)]), unique, 12);
            case RANDOM_LONGS -> out.putLong(random);
            case SERIAL_LONGS -> out.putLong(1_000_000_000L + number);
            case UUIDS -> out.putLong(high).putLong(low);
            case RECORDS -> hex(out.put(TENANT), random, 3).putLong(unique);
        }
    }

    /** Makes a new object, as a decoder would. */
    Rows.Reader<Object> reader() {
        return switch (this) {
            case UUID_TEXT, URLS, SHORT_TEXT, NON_ASCII_TEXT -> KeyShape::text;
            case RANDOM_LONGS, SERIAL_LONGS -> (bytes, from, to) -> longAt(bytes, from);
            case UUIDS -> (bytes, from, to) -> new UUID(longAt(bytes, from), longAt(bytes, from + Long.BYTES));
            case RECORDS ->
                (bytes, from, to) -> new OrderKey(text(bytes, from, to - Long.BYTES), longAt(bytes, to - Long.BYTES));
        };
    }

    static String text(byte[] bytes, int from, int to) {
        return new String(bytes, from, to - from, UTF_8);
    }

    private static long longAt(byte[] bytes, int at) {
        return (long) LONG.get(bytes, at);
    }

    private static ByteBuffer hex(ByteBuffer out, long value, int digits) {
        int start = out.position();
        for (int i = 0; i < digits; i++) {
            out.put(start + i, HEX_DIGITS[(int) (value >>> (4 * (digits - 1 - i))) & 15]);
        }
        return out.position(start + digits);
    }

    /** Each step can be undone, so different values stay different. */
    private static long mix(long value) {
        long mixed = value * 0x9e3779b97f4a7c15L;
        mixed = (mixed ^ (mixed >>> 32)) * 0xbf58476d1ce4e5b9L;
        return mixed ^ (mixed >>> 29);
    }

    private static byte[][] bytesOf(String... texts) {
        return Arrays.stream(texts).map(text -> text.getBytes(UTF_8)).toArray(byte[][]::new);
    }
}
