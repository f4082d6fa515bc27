package io.github.hashfilter.internal.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.test.util.RaceTestUtils;

/**
 * Threads that warm whole chunks while the store splits and grows under them. Unlike those that Lincheck can explore,
 * these tables have runs of slots that are longer than a glance.
 */
class KeyChunkRaceTest {
    private static final int SHARED_KEYS = 2_048;
    private static final int PER_CHUNK = 16;
    /** Leaves few tags, so that many keys share one. The low bit picks the shard. */
    private static final long CROWDING_MASK = 0xff80_0000_0000_0001L;

    @ParameterizedTest(name = "with removals: {0}")
    @ValueSource(booleans = {false, true})
    void eachSharedKeyIsNewOnceAndEachThreadSeesItsOwnChanges(boolean removes) {
        for (int round = 0; round < 20; round++) {
            KeyStore store = new KeyStore(2_000, 2) {
                @Override
                public long hash(byte[] bytes, int from, int length) {
                    return super.hash(bytes, from, length) & CROWDING_MASK;
                }
            };
            AtomicIntegerArray timesNew = new AtomicIntegerArray(SHARED_KEYS);
            Racer first = new Racer("a", store, timesNew, new Random(round), removes);
            Racer second = new Racer("b", store, timesNew, new Random(~round), removes);

            RaceTestUtils.race(first, second);

            assertThat(IntStream.range(0, SHARED_KEYS).map(timesNew::get).distinct())
                    .containsExactly(1);
            assertThat(store.size()).isEqualTo(SHARED_KEYS + first.own.size() + second.own.size());
        }
    }

    /** Inserts every shared key, each beside a key that only this thread changes. */
    private static final class Racer implements Runnable {
        final Set<String> own = new HashSet<>();
        private final String name;
        private final KeyStore store;
        private final AtomicIntegerArray timesNew;
        private final Random random;
        private final boolean removes;
        private final KeyChunk chunk;

        Racer(String name, KeyStore store, AtomicIntegerArray timesNew, Random random, boolean removes) {
            this.name = name;
            this.store = store;
            this.timesNew = timesNew;
            this.random = random;
            this.removes = removes;
            this.chunk = new KeyChunk(store);
        }

        @Override
        public void run() {
            for (int first = 0; first < SHARED_KEYS; first += PER_CHUNK) {
                List<String> keys = new ArrayList<>();
                for (int i = 0; i < PER_CHUNK; i++) {
                    keys.add("shared-" + (first + i));
                    keys.add(name + random.nextInt(300));
                }
                chunk.reset(keys.size());
                assertThat(chunk.tryFillWithAscii(keys, 0, keys.size())).isTrue();
                chunk.warm(true);
                for (int i = 0; i < PER_CHUNK; i++) {
                    timesNew.addAndGet(first + i, chunk.insert(2 * i) ? 1 : 0);
                    assertThat(chunk.contains(2 * i)).isTrue();
                    decideOwn(keys.get(2 * i + 1), 2 * i + 1);
                }
            }
        }

        private void decideOwn(String key, int index) {
            if (removes && random.nextBoolean()) {
                byte[] bytes = key.getBytes(US_ASCII);
                assertThat(store.remove(chunk.hashOf(index), bytes, 0, bytes.length))
                        .isEqualTo(own.remove(key));
            }
            if (random.nextBoolean()) {
                assertThat(chunk.contains(index)).isEqualTo(own.contains(key));
            } else {
                assertThat(chunk.insert(index)).isEqualTo(own.add(key));
            }
        }
    }
}
