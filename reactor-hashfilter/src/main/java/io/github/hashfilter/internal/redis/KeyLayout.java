package io.github.hashfilter.internal.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.hashfilter.KeyCodec;
import io.lettuce.core.cluster.SlotHash;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.zip.CRC32;

/**
 * The names of a set's Redis keys, in layout version 1. Stored data depends on all of this; see docs/redis.md.
 *
 * <p>Each name starts with its shard's hash tag, so braces in what follows mean nothing to a cluster, and the set's
 * name follows its length, so no name can pass for another.
 */
public final class KeyLayout {
    public static final int SHARDS = 16;
    /** For each sixteenth of the cluster's slots, the least number whose slot lies there. */
    private static final int[] TAGS = IntStream.range(0, SHARDS)
            .map(shard -> IntStream.iterate(0, tag -> tag + 1)
                    .filter(tag -> SlotHash.getSlot(Integer.toString(tag)) * SHARDS / SlotHash.SLOT_COUNT == shard)
                    .findFirst()
                    .orElseThrow())
            .toArray();

    private static final byte[] LEASE = ascii(":lease:");

    private final byte[][] shards = new byte[SHARDS][];

    KeyLayout(String name) {
        byte[] nameBytes = KeyCodec.strings().encode(name);
        for (int shard = 0; shard < SHARDS; shard++) {
            shards[shard] = join(ascii("hashfilter:1:{" + TAGS[shard] + "}:" + nameBytes.length + ":"), nameBytes);
        }
    }

    static int shardOf(byte[] key) {
        CRC32 crc = new CRC32();
        crc.update(key);
        return (int) crc.getValue() & (SHARDS - 1);
    }

    public byte[] shard(int shard) {
        return shards[shard];
    }

    byte[] receipt(int shard, String token) {
        return join(shards[shard], ascii(":receipt:" + token));
    }

    byte[] lease(int shard, byte[] key) {
        return join(join(shards[shard], LEASE), key);
    }

    static byte[] ascii(Object text) {
        return text.toString().getBytes(US_ASCII);
    }

    private static byte[] join(byte[] head, byte[] tail) {
        byte[] joined = Arrays.copyOf(head, head.length + tail.length);
        System.arraycopy(tail, 0, joined, head.length, tail.length);
        return joined;
    }
}
