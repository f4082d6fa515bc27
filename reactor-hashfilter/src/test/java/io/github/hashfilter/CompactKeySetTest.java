package io.github.hashfilter;

import static io.github.hashfilter.KeySetContractTest.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.UUID;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

class CompactKeySetTest {
    private static final int MIB = 1 << 20;

    @Test
    void everyTwoUnequalStringsAreTwoKeys() {
        List<String> keys = List.of(
                "",
                "\0",
                "\0\0",
                "?",
                "\ud800",
                "\ud801",
                "\udc00",
                "\ud800\udc00",
                "\udc00\ud800",
                "\ufffd",
                "A",
                "Ł",
                "é",
                "Ã©",
                "e\u0301",
                "eight ch",
                "eight chŁ",
                "eight chA",
                "eight ché");
        assertRoundTrip(KeyCodec.strings(), keys);
    }

    @Test
    void oneKeyThatIsNotAsciiIsEncodedWhereverItStandsInAChunk() {
        for (String odd : List.of("é", "Ł")) {
            for (int position = 0; position < 20; position++) {
                List<String> keys = new ArrayList<>(numbered(0, 19));
                keys.add(position, odd);
                assertRoundTrip(KeyCodec.strings(), keys);
            }
        }
    }

    @Test
    void keysOfEveryLengthClassSurvive() {
        assertRoundTrip(
                KeyCodec.strings(),
                IntStream.of(1, 127, 128, 129, 16_383, 16_384, 262_141, 262_144, MIB - 1, MIB)
                        .mapToObj("x"::repeat)
                        .toList());
    }

    @Test
    void builtInCodecsRoundTrip() {
        assertRoundTrip(KeyCodec.longs(), List.of(0L, 1L, -1L, 256L, Long.MIN_VALUE, Long.MAX_VALUE));
        assertRoundTrip(KeyCodec.uuids(), List.of(new UUID(0, 1), new UUID(1, 0), new UUID(-1, -2)));
        assertRoundTrip(KeyCodec.bytes(), List.of(new byte[0], new byte[1], new byte[2], new byte[] {-1}));
    }

    /** The operators encode into a buffer, and the set's own methods into an array: both must agree. */
    private static <K> void assertRoundTrip(KeyCodec<K> codec, List<K> keys) {
        for (int expectedSize : new int[] {0, 100_000}) {
            KeySet<K> set = KeySet.builder(codec).expectedSize(expectedSize).build();
            Flux<Boolean> inserted = Flux.fromIterable(keys).transform(HashFilters.updateBool(set));
            assertThat(inserted.collectList().block()).hasSameSizeAs(keys).containsOnly(true);
            assertThat(set.extend(keys)).isZero();
            assertThat(set.toList()).containsExactlyInAnyOrderElementsOf(keys);
        }
    }

    @Test
    void keepsItsOwnCopyOfAnArray() {
        KeySet<byte[]> set = KeySet.builder(KeyCodec.bytes()).build();
        byte[] key = {1};
        set.insert(key);
        key[0] = 2;
        assertThat(set.contains(new byte[] {1})).isTrue();
        assertThat(set.contains(key)).isFalse();
    }

    @Test
    void refusesAKeyOverTheLimitAndStaysUsable() {
        StringHashSet set = StringHashSet.of("a");
        for (String key : List.of("x".repeat(MIB + 1), "é".repeat(MIB / 2 + 1))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> set.insert(key))
                    .withMessageContaining("1 MiB");
        }
        assertThat(set.insert("b")).isTrue();
        assertThat(set.toList()).containsExactlyInAnyOrder("a", "b");
    }

    @Test
    void refusesBadSettingsByName() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> StringHashSet.withCapacity(-1))
                .withMessageContaining("expected size");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> KeyCodec.<byte[]>of(" ", key -> key, key -> key))
                .withMessageContaining("name");
    }

    @Test
    void accountsForAFewKibWhenEmpty() {
        StringHashSet set = StringHashSet.create();
        long empty = set.memoryBytes();
        assertThat(empty).isBetween(1L, 5_000L);
        set.extend(numbered(0, 10_000));
        assertThat(set.memoryBytes()).isGreaterThan(150_000);
        set.clear();
        assertThat(set.memoryBytes()).isEqualTo(empty);
    }

    @Test
    void accountsForFewBytesPerKeyAsALargeSetDoubles() {
        assertThat(meanBytesPerKey(KeyCodec.longs(), i -> i)).isBetween(10.0, 16.0);
        assertThat(meanBytesPerKey(KeyCodec.uuids(), i -> new UUID(i, i))).isBetween(20.0, 28.0);
        assertThat(meanBytesPerKey(KeyCodec.strings(), i -> new UUID(i, i).toString()))
                .isBetween(20.0, 32.0);
        // Seven bytes of key and one of length. The rest is the index and the unused ends of pages.
        assertThat(meanBytesPerKey(KeyCodec.strings(), i -> Long.toString(1_000_000 + i)) - 8)
                .isBetween(10.0, 15.0);
    }

    /** Also checks that the figure stays level, since the shards grow at different times. */
    private static <K> double meanBytesPerKey(KeyCodec<K> codec, LongFunction<K> keyOf) {
        KeySet<K> set = KeySet.builder(codec).build();
        DoubleSummaryStatistics perKey = new DoubleSummaryStatistics();
        for (long size = 1; size <= 600_000; size++) {
            set.insert(keyOf.apply(size));
            if (size >= 300_000 && size % 25_000 == 0) {
                perKey.accept((double) set.memoryBytes() / size);
            }
        }
        assertThat(perKey.getMax()).isLessThan(1.2 * perKey.getMin());
        return perKey.getAverage();
    }

    @Test
    void anExpectedSizeSetsTheIndexAsideAtOnce() {
        assertThat(StringHashSet.withCapacity(1_000).memoryBytes()).isBetween(10_000L, 20_000L);
        assertThat(StringHashSet.withCapacity(500_000).memoryBytes()).isBetween(5_000_000L, 6_000_000L);
    }

    @Test
    void reusesTheSpaceOfRemovedKeys() {
        StringHashSet set = StringHashSet.fromValues(numbered(0, 20_000));
        long full = set.memoryBytes();
        for (int i = 0; i < 500_000; i++) {
            set.remove("key-" + i);
            set.insert("key-" + (i + 20_000));
        }
        assertThat(set.memoryBytes()).isLessThan(2 * full);
        assertThat(set.size()).isEqualTo(20_000);
        assertThat(set.extend(numbered(500_000, 20_000))).isZero();
        numbered(500_000, 20_000).forEach(set::remove);
        assertThat(set.memoryBytes()).isLessThan(full / 4);
    }

    @Test
    void eachSetHasItsOwnSeed() {
        assertThat(StringHashSet.fromValues(numbered(0, 100)).toList())
                .isNotEqualTo(StringHashSet.fromValues(numbered(0, 100)).toList());
    }
}
