package io.github.hashfilter.internal.table;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A store's seeded hash function.
 *
 * <p>The hash of an inline key is a permutation of its first word. So a slot holds the hash in that word's place, a
 * table grows without hashing again, and the key can still be had back. The two hashes that would look like an empty
 * slot or a tombstone are not inline.
 */
public class KeyHasher {
    // SplitMix64's multipliers, and their inverses modulo 2^64.
    private static final long FIRST = 0xbf58_476d_1ce4_e5b9L;
    private static final long FIRST_INVERSE = 0x96de_1b17_3f11_9089L;
    private static final long SECOND = 0x94d0_49bb_1331_11ebL;
    private static final long SECOND_INVERSE = 0x3196_42b2_d24d_8ec3L;

    public final InlineFormat format;
    private final long firstSeed = ThreadLocalRandom.current().nextLong();
    private final long secondSeed = ThreadLocalRandom.current().nextLong();
    /** Komihash mixes the seed into both factors of every product, so no input cancels it. */
    private final Hasher64 bytesHasher =
            Hashing.komihash5_0(ThreadLocalRandom.current().nextLong());

    public KeyHasher(InlineFormat format) {
        this.format = format;
    }

    public final void hash(EncodedKey key) {
        if (format.pack(key)) {
            key.hash = permute(key.hash ^ saltOf(key.secondWord));
            key.inline = Table.isLive(key.hash);
            if (key.inline) {
                return;
            }
        }
        key.inline = false;
        key.hash = RecordTable.tagged(hashBytes(key.bytes, key.from, key.length));
    }

    /** Writes the inline key that has this hash and second word. */
    public final void restore(long hash, long secondWord, byte[] target) {
        long word = (hash ^ hash >>> 32) * SECOND_INVERSE - secondSeed;
        word = (word ^ word >>> 32) * FIRST_INVERSE ^ firstSeed;
        format.unpack(word ^ saltOf(secondWord), secondWord, target);
    }

    /** Overridden only by tests, which force collisions. */
    protected long hashBytes(byte[] bytes, int from, int length) {
        return bytesHasher.hashBytesToLong(bytes, from, length);
    }

    private long saltOf(long secondWord) {
        return format.words == 1 ? 0 : permute(secondWord);
    }

    private long permute(long word) {
        long mixed = (word ^ firstSeed) * FIRST;
        mixed = ((mixed ^ mixed >>> 32) + secondSeed) * SECOND;
        return mixed ^ mixed >>> 32;
    }
}
