package io.github.hashfilter.internal.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.KeyHasher;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.test.util.RaceTestUtils;

/**
 * Threads that prefetch whole chunks while the store splits and grows under them. Unlike those that Lincheck can
 * explore, these tables have runs of slots that are longer than a glance.
 */
class KeyChunkRaceTest {
    private static final int SHARED_KEYS = 2_048;
    private static final int PER_CHUNK = 16;
    /** Leaves few tags, so that many keys share one. The low bit picks the shard. */
    private static final long CROWDING_MASK = 0xff80_0000_0000_0001L;

    @ParameterizedTest(name = "{0}, with removals: {1}")
    @CsvSource({
        "NONE, false",
        "NONE, true",
        "EIGHT_BYTES, false",
        "EIGHT_BYTES, true",
        "SIXTEEN_BYTES, true",
        "UUID_TEXT, false",
        "UUID_TEXT, true"
    })
    void eachSharedKeyIsNewOnceAndEachThreadSeesItsOwnChanges(InlineFormat format, boolean removes) {
        for (int round = 0; round < 20; round++) {
            KeyHasher hasher = new KeyHasher(format) {
                @Override
                protected long hashBytes(byte[] bytes, int from, int length) {
                    return super.hashBytes(bytes, from, length) & CROWDING_MASK;
                }
            };
            Store store = new Store(hasher, 2_000, 2);
            store.reserve(round % 2 * 100L);
            AtomicIntegerArray timesNew = new AtomicIntegerArray(SHARED_KEYS);
            Racer first = new Racer(SHARED_KEYS, store, timesNew, new Random(round), removes);
            Racer second = new Racer(2 * SHARED_KEYS, store, timesNew, new Random(~round), removes);

            RaceTestUtils.race(first, second);

            assertThat(IntStream.range(0, SHARED_KEYS).map(timesNew::get).distinct())
                    .containsExactly(1);
            assertThat(store.size()).isEqualTo(SHARED_KEYS + first.own.size() + second.own.size());
        }
    }

    /** Inserts every shared key, each beside a key that only this thread changes. */
    private static final class Racer implements Runnable {
        final Set<Integer> own = new HashSet<>();
        private final int firstOwn;
        private final Store store;
        private final AtomicIntegerArray timesNew;
        private final Random random;
        private final boolean removes;
        private final KeyChunk chunk;

        Racer(int firstOwn, Store store, AtomicIntegerArray timesNew, Random random, boolean removes) {
            this.firstOwn = firstOwn;
            this.store = store;
            this.timesNew = timesNew;
            this.random = random;
            this.removes = removes;
            this.chunk = new KeyChunk(store);
        }

        @Override
        public void run() {
            for (int first = 0; first < SHARED_KEYS; first += PER_CHUNK) {
                List<Integer> keys = new ArrayList<>();
                for (int i = 0; i < PER_CHUNK; i++) {
                    keys.add(first + i);
                    keys.add(firstOwn + random.nextInt(300));
                }
                Keys.prefetched(chunk, keys.stream().map(this::bytesOf).toArray(byte[][]::new));
                for (int i = 0; i < PER_CHUNK; i++) {
                    timesNew.addAndGet(first + i, chunk.insert(2 * i) ? 1 : 0);
                    assertThat(chunk.contains(2 * i)).isTrue();
                    decideOwn(keys.get(2 * i + 1), 2 * i + 1);
                }
            }
        }

        /** Most have the inline format, if there is one. Their hashes are crowded, and many of two words share one. */
        private byte[] bytesOf(int key) {
            KeyHasher hasher = store.hasher;
            if (hasher.format == InlineFormat.NONE || key % 8 == 7) {
                return ("key-" + key).getBytes(US_ASCII);
            }
            long crowded = new SplittableRandom(key).nextLong() & CROWDING_MASK;
            return Keys.withHash(hasher, crowded | (hasher.format.words == 1 ? (long) key << 1 : 2), key);
        }

        private void decideOwn(int key, int index) {
            if (removes && random.nextBoolean()) {
                assertThat(store.remove(chunk.key(index))).isEqualTo(own.remove(key));
            }
            if (random.nextBoolean()) {
                assertThat(chunk.contains(index)).isEqualTo(own.contains(key));
            } else {
                assertThat(chunk.insert(index)).isEqualTo(own.add(key));
            }
        }
    }
}
