package io.github.hashfilter.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.KeyHasher;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class PlainStoreModelTest {
    /** Changes come between prefetching and deciding, so that every hint is sometimes stale. */
    @Property(tries = 400, seed = "1")
    @SuppressWarnings("ByteBufferBackingArray") // Each wraps a whole array.
    void behavesAsAHashSet(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 3_000) int keyCount,
            @ForAll boolean collide,
            @ForAll InlineFormat format) {
        Random random = new Random(seed);
        long hashMask = collide ? 0xc000_0000_0000_0001L : -1;
        KeyHasher hasher = new KeyHasher(format) {
            @Override
            protected long hashBytes(byte[] bytes, int from, int length) {
                return new Random(ByteBuffer.wrap(bytes, from, length).hashCode() ^ seed).nextLong() & hashMask;
            }
        };
        Store store = new Store(hasher, random.nextInt(5_000), 2);
        store.reserve(random.nextInt(3) * 100L);
        int distinct = collide ? 1 + keyCount / 30 : keyCount;
        Set<ByteBuffer> model = new HashSet<>();
        KeyChunk chunk = new KeyChunk(store);
        for (int round = 0; round < 60; round++) {
            List<ByteBuffer> keys = Stream.generate(
                            () -> ByteBuffer.wrap(key(hasher, random.nextInt(distinct), hashMask)))
                    .limit(random.nextInt(1, 100))
                    .toList();
            Keys.prefetched(chunk, keys.stream().map(ByteBuffer::array).toArray(byte[][]::new));
            int removalPercent = random.nextInt(3) * 45;
            for (int i = 0; i < keys.size(); i++) {
                if (random.nextInt(100) < removalPercent) {
                    ByteBuffer key = keys.get(random.nextInt(keys.size()));
                    assertThat(store.remove(Keys.hashed(store, key.array()))).isEqualTo(model.remove(key));
                }
                if (random.nextInt(2_000) == 0) {
                    store.clear();
                    model.clear();
                }
                if (random.nextInt(4) == 0) {
                    assertThat(chunk.contains(i)).isEqualTo(model.contains(keys.get(i)));
                } else {
                    assertThat(chunk.insert(i)).isEqualTo(model.add(keys.get(i)));
                }
            }
            assertThat(store.size()).isEqualTo(model.size());
        }
        assertThat(store.stream().map(ByteBuffer::wrap).sorted().toList())
                .isEqualTo(model.stream().sorted().toList());
    }

    @Property
    void growsThroughManySegments(@ForAll InlineFormat format) {
        Store store = new Store(new KeyHasher(format), 1_000, 2);
        for (int pass = 0; pass < 2; pass++) {
            int added = 0;
            for (int i = 0; i < 300_000; i++) {
                byte[] key = new byte[Math.max(Long.BYTES, format.keyBytes)];
                (format == InlineFormat.NONE ? InlineFormat.EIGHT_BYTES : format).unpack(i, i % 7, key);
                added += store.insert(Keys.hashed(store, key)) ? 1 : 0;
            }
            assertThat(added).isEqualTo(pass == 0 ? 300_000 : 0);
        }
        assertThat(store.stream().count()).isEqualTo(300_000);
    }

    /** Two in three have the inline format. Under a mask they share their hashes, the two reserved ones among them. */
    private static byte[] key(KeyHasher hasher, int number, long hashMask) {
        if (hasher.format == InlineFormat.NONE || number % 3 == 0) {
            return (number + "-".repeat(number * 7 % 200)).getBytes(UTF_8);
        }
        long hash = new SplittableRandom(number).nextLong() & (hashMask | number % 4);
        return Keys.withHash(hasher, hash, number % 5);
    }
}
