package io.github.hashfilter.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.KeyHasher;
import io.github.hashfilter.internal.table.Table;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.test.util.RaceTestUtils;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PlainStoreTest {
    /** A key of the store's inline format, if it has one. */
    private static EncodedKey key(Store store, int number) {
        InlineFormat format = store.hasher.format == InlineFormat.NONE ? InlineFormat.EIGHT_BYTES : store.hasher.format;
        byte[] bytes = new byte[format.keyBytes];
        format.unpack(number, 0, bytes);
        return Keys.hashed(store, bytes);
    }

    /** One in four is not inline. */
    private static EncodedKey mixedKey(Store store, int number) {
        return number % 4 == 0 ? Keys.hashed(store, "k" + number) : key(store, number);
    }

    private static ByteBuffer copyOf(EncodedKey key) {
        return ByteBuffer.wrap(Keys.bytesOf(key));
    }

    private static void fill(Store store, int count) {
        IntStream.range(0, count).forEach(i -> store.insert(key(store, i)));
    }

    private static long slotsIn(Table[] tables) {
        return Arrays.stream(tables).mapToLong(Table::capacity).sum();
    }

    @ParameterizedTest
    @CsvSource({"NONE, 1000", "NONE, 100000", "EIGHT_BYTES, 1000", "EIGHT_BYTES, 200000", "SIXTEEN_BYTES, 100000"})
    void aStoreDoesNotGrowUpToItsReservation(InlineFormat format, int count) {
        Store store = new Store(format);
        store.reserve(count);
        long reserved = slotsIn(store.inline.tables());
        // A shard's share is a matter of chance, and the rarest excess is not the point.
        fill(store, count * 97 / 100);
        assertThat(slotsIn(store.inline.tables())).isEqualTo(reserved).isLessThan(3L * count);
    }

    @ParameterizedTest(name = "{0} keys, prefetched: {1}")
    @CsvSource({"1000, false", "1000, true", "100000, false", "100000, true"})
    void aReservationMovesToTheInlineTablesIfTheFirstKeyIsUuidText(int count, boolean prefetched) {
        Store store = new Store(InlineFormat.UUID_TEXT);
        store.reserve(count);
        long reserved = slotsIn(store.records.tables());
        EncodedKey first = key(store, 0);

        assertThat(
                        prefetched
                                ? Keys.prefetched(new KeyChunk(store), first.bytes)
                                        .insert(0)
                                : store.insert(first))
                .isTrue();

        assertThat(store.contains(first)).isTrue();
        assertThat(slotsIn(store.inline.tables())).isEqualTo(reserved).isGreaterThan(count);
        assertThat(slotsIn(store.records.tables())).isLessThan(count / 10);
    }

    @Test
    void aReservationStaysIfTheFirstKeyIsOtherText() {
        Store store = new Store(InlineFormat.UUID_TEXT);
        store.reserve(1_000);
        store.insert(Keys.hashed(store, "other"));
        store.insert(key(store, 0));
        assertThat(slotsIn(store.records.tables())).isGreaterThan(1_000);
        assertThat(store.stream()).containsExactlyInAnyOrder("other".getBytes(UTF_8), key(store, 0).bytes);
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "EIGHT_BYTES"})
    void aStoreThatSplitGivesItsSpaceBackAsItIsEmptied(InlineFormat format) {
        Store store = new Store(format);
        fill(store, 140_000);
        assertThat(store.outgrewCache()).isTrue();
        long full = store.memoryBytes();
        IntStream.range(0, 140_000).forEach(i -> store.remove(key(store, i)));
        assertThat(store.memoryBytes()).isLessThan(full / 4);
    }

    /** In the order of their hashes they would all meet in one segment of a smaller table, and overfill it. */
    @ParameterizedTest
    @EnumSource(names = {"NONE", "EIGHT_BYTES", "UUID_TEXT"})
    void keysCanBeRemovedAndPutBackInTheOrderOfTheStream(InlineFormat format) {
        Store store = new Store(new KeyHasher(format), Long.MAX_VALUE, 2);
        fill(store, 200_000);
        List<byte[]> keys = store.stream().toList();
        assertThat(keys.stream()
                        .filter(key -> store.remove(Keys.hashed(store, key)))
                        .count())
                .isEqualTo(200_000);
        assertThat(keys.stream()
                        .filter(key -> store.insert(Keys.hashed(store, key)))
                        .count())
                .isEqualTo(200_000);
    }

    @ParameterizedTest
    @EnumSource
    void aStreamHasEachLastingKeyOnceWhileTheStoreGrowsSplitsAndShrinks(InlineFormat format) {
        for (int round = 0; round < 20; round++) {
            Store store = new Store(new KeyHasher(format), 8_000, 4);
            List<ByteBuffer> lasting = new ArrayList<>();
            for (int i = 0; i < 50; i++) {
                store.insert(mixedKey(store, i));
                lasting.add(copyOf(mixedKey(store, i)));
            }
            RaceTestUtils.race(
                    () -> {
                        IntStream.range(50, 3_000).forEach(i -> store.insert(mixedKey(store, i)));
                        IntStream.range(50, 3_000).forEach(i -> store.remove(mixedKey(store, i)));
                    },
                    () -> {
                        for (int pass = 0; pass < 10; pass++) {
                            List<ByteBuffer> seen =
                                    store.stream().map(ByteBuffer::wrap).toList();
                            assertThat(Set.copyOf(seen).containsAll(lasting)).isTrue();
                            assertThat(Set.copyOf(seen).size()).isEqualTo(seen.size());
                        }
                    });
        }
    }

    @ParameterizedTest
    @EnumSource
    void theJournalHearsRacingChangesInTheOrderInWhichTheyTookEffect(InlineFormat format) {
        for (int round = 0; round < 100; round++) {
            Store store = new Store(new KeyHasher(format), 400, 4);
            Mirror mirror = new Mirror();
            store.attach(mirror);
            Random first = new Random(round);
            Random second = new Random(~round);

            RaceTestUtils.race(() -> changeAtRandom(store, first), () -> changeAtRandom(store, second));

            assertThat(store.stream().map(ByteBuffer::wrap).sorted().toList())
                    .isEqualTo(mirror.keys.stream().sorted().toList());
            assertThat(store.size()).isEqualTo(mirror.keys.size());
        }
    }

    private static void changeAtRandom(Store store, Random random) {
        KeyChunk chunk = new KeyChunk(store);
        for (int i = 0; i < 1_000; i++) {
            EncodedKey key = mixedKey(store, random.nextInt(200));
            int choice = random.nextInt(100);
            if (choice == 0) {
                store.clear();
            } else if (choice < 30) {
                store.remove(key);
            } else if (choice < 60) {
                store.insert(key);
            } else {
                Keys.prefetched(chunk, key.bytes).insert(0);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aChangeThatTheJournalRefusesIsNotMade(InlineFormat format) {
        Store store = new Store(format);
        fill(store, 1);
        store.attach(new Journal() {
            @Override
            public void put(EncodedKey key, Stamps stamps) {
                throw new IllegalStateException();
            }

            @Override
            public void remove(EncodedKey key) {
                throw new IllegalStateException();
            }

            @Override
            public void clear() {
                throw new IllegalStateException();
            }
        });
        assertThatIllegalStateException().isThrownBy(() -> store.insert(key(store, 1)));
        assertThatIllegalStateException().isThrownBy(() -> store.remove(key(store, 0)));
        assertThatIllegalStateException().isThrownBy(store::clear);
        assertThat(store.stream()).containsExactly(key(store, 0).bytes);
        assertThat(store.size()).isEqualTo(1);
    }

    /** Fails on hearing of a change that makes no sense after those before it. */
    private static final class Mirror implements Journal {
        final Set<ByteBuffer> keys = ConcurrentHashMap.newKeySet();

        @Override
        public void put(EncodedKey key, Stamps stamps) {
            assertThat(keys.add(copyOf(key))).isTrue();
        }

        @Override
        public void remove(EncodedKey key) {
            assertThat(keys.remove(copyOf(key))).isTrue();
        }

        @Override
        public void clear() {
            keys.clear();
        }
    }
}
