package io.github.hashfilter.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.store.KeyChunk;
import io.github.hashfilter.internal.store.Keys;
import io.github.hashfilter.internal.store.Store;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NONE")
class KeyHasherTest {
    private final KeyHasher hasher;

    KeyHasherTest(InlineFormat format) {
        hasher = new KeyHasher(format);
    }

    private EncodedKey hashOfWords(long first, long second) {
        byte[] bytes = new byte[hasher.format.keyBytes];
        hasher.format.unpack(first, second, bytes);
        EncodedKey key = Keys.of(bytes);
        hasher.hash(key);
        return key;
    }

    @Test
    void anInlineKeyIsRestoredFromItsHash() {
        Random random = new Random(1);
        for (int i = 0; i < 10_000; i++) {
            EncodedKey key = hashOfWords(random.nextLong() >> i, random.nextLong() >> (i / 64));
            assertThat(key.inline).isTrue();
            assertThat(Keys.withHash(hasher, key.hash, key.secondWord)).isEqualTo(key.bytes);
        }
    }

    @Test
    void keysThatDifferInAFewBitsOfOneWordSpreadOverShardsAndSlots() {
        for (int bit = 0; bit < hasher.format.words * Long.SIZE; bit += Short.SIZE) {
            Set<Long> places = new HashSet<>();
            for (long i = 0; i < 1 << Short.SIZE; i++) {
                long hash = (bit < Long.SIZE ? hashOfWords(i << bit, 0) : hashOfWords(0, i << bit)).hash;
                places.add(Long.rotateLeft(hash, 5) & 1023);
            }
            assertThat(places.size()).as("from bit %d", bit).isEqualTo(1024);
        }
    }

    @Test
    void keysWhoseHashesLookLikeAnEmptySlotOrATombstoneAreKeptAsRecords() {
        Store store = new Store(hasher, 1_000, 2);
        byte[][] keys = {
            Keys.withHash(hasher, Table.EMPTY, 7),
            Keys.withHash(hasher, Table.TOMBSTONE, 7),
            Keys.withHash(hasher, 2, 7)
        };
        KeyChunk chunk = Keys.prefetched(new KeyChunk(store), keys);
        for (int i = 0; i < keys.length; i++) {
            assertThat(chunk.key(i).inline).isEqualTo(i == 2);
            assertThat(chunk.contains(i)).isFalse();
            assertThat(chunk.insert(i)).isTrue();
            assertThat(store.insert(Keys.hashed(store, keys[i]))).isFalse();
        }
        assertThat(store.stream()).containsExactlyInAnyOrder(keys);
        for (byte[] key : keys) {
            assertThat(store.remove(Keys.hashed(store, key))).isTrue();
            assertThat(store.contains(Keys.hashed(store, key))).isFalse();
        }
        assertThat(store.size()).isZero();
    }
}
