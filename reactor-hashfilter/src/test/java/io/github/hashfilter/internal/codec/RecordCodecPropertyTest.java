package io.github.hashfilter.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;

/** Each key differs from the last in a component or two, and values look like the format's own marks. */
class RecordCodecPropertyTest {
    private static final List<@Nullable String> TEXTS =
            Arrays.asList(null, "", "a", "aa", "\0", "\u00fe", "\u00ff", "a\u00ff", "\ud800", "\udc00", "\ud800\udc00");
    private static final List<byte @Nullable []> ARRAYS =
            Arrays.asList(null, new byte[0], new byte[] {0}, new byte[] {1}, new byte[] {1, 0}, new byte[] {-1, -2});
    private static final List<@Nullable Mark> MARKS = Arrays.asList(null, Mark.A, Mark.AA);
    private static final List<@Nullable Byte> BYTES = Arrays.asList(null, (byte) 0, (byte) 1, (byte) -1, (byte) -2);
    private static final List<@Nullable Double> DOUBLES = Arrays.asList(null, 0d, -0d, Double.NaN, Double.MIN_VALUE);
    private static final List<@Nullable UUID> IDS = Arrays.asList(null, new UUID(0, 0), new UUID(0, -1));
    private static final List<@Nullable Instant> INSTANTS =
            Arrays.asList(null, Instant.EPOCH, Instant.MIN, Instant.MAX);
    private static final List<@Nullable LocalDate> DATES =
            Arrays.asList(null, LocalDate.EPOCH, LocalDate.MIN, LocalDate.MAX);
    private static final List<@Nullable Inner> INNERS = Arrays.asList(
            null,
            new Inner(null, 0f),
            new Inner(null, -0f),
            new Inner((short) 0, 0f),
            new Inner((short) -1, Float.NaN));
    private static final List<List<?>> CHOICES =
            List.of(TEXTS, TEXTS, MARKS, ARRAYS, ARRAYS, BYTES, INNERS, DOUBLES, IDS, INSTANTS, DATES);

    private enum Mark {
        A,
        AA
    }

    private record Inner(@Nullable Short number, float real) {}

    @SuppressWarnings("ArrayRecordComponent")
    private record Key(
            @Nullable String left,
            @Nullable String right,
            @Nullable Mark mark,
            byte @Nullable [] head,
            byte @Nullable [] tail,
            @Nullable Byte small,
            @Nullable Inner inner,
            @Nullable Double real,
            @Nullable UUID id,
            @Nullable Instant instant,
            @Nullable LocalDate date) {
        /** The model: equal exactly when the keys are the same. */
        List<@Nullable Object> content() {
            return Arrays.asList(
                    left,
                    right,
                    mark,
                    Arrays.toString(head),
                    Arrays.toString(tail),
                    small,
                    inner,
                    real,
                    id,
                    instant,
                    date);
        }
    }

    private final KeyCodec<Key> codec = KeyCodec.record(Key.class);

    private static List<Key> keys(long seed, int count) {
        Random random = new Random(seed);
        int[] picks = new int[CHOICES.size()];
        return Stream.generate(() -> {
                    int first = random.nextInt(picks.length - 1);
                    picks[first] = random.nextInt(CHOICES.get(first).size());
                    picks[first + 1] = random.nextInt(CHOICES.get(first + 1).size());
                    return new Key(
                            TEXTS.get(picks[0]),
                            TEXTS.get(picks[1]),
                            MARKS.get(picks[2]),
                            ARRAYS.get(picks[3]),
                            ARRAYS.get(picks[4]),
                            BYTES.get(picks[5]),
                            INNERS.get(picks[6]),
                            DOUBLES.get(picks[7]),
                            IDS.get(picks[8]),
                            INSTANTS.get(picks[9]),
                            DATES.get(picks[10]));
                })
                .limit(count)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void keysComeBackWholeAndShareBytesOnlyWithTheirEquals(long seed) {
        Map<String, Key> byBytes = new HashMap<>();
        for (Key key : keys(seed, 5_000)) {
            byte[] bytes = codec.encode(key);
            Key first = byBytes.computeIfAbsent(HexFormat.of().formatHex(bytes), unused -> key);
            assertThat(first.content()).isEqualTo(key.content());
            assertThat(codec.decode(bytes).content()).isEqualTo(key.content());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 256})
    void theOperatorAgreesWithDistinctAndWithTheSet(int readAhead) {
        List<Key> keys = keys(4, 5_000);
        List<Key> expected = new ArrayList<>();
        Flux.fromIterable(keys).distinct(Key::content).subscribe(expected::add);
        KeySet<Key> set = KeySet.builder(codec).build();
        assertThat(Flux.fromIterable(keys)
                        .transform(HashFilter.on(set).readAhead(readAhead).filterNotInAndUpdateRowwise())
                        .collectList()
                        .block())
                .hasSizeLessThan(keys.size())
                .isEqualTo(expected);
        assertThat(keys).allMatch(set::contains);
    }

    @ParameterizedTest
    @ValueSource(longs = {5, 6})
    void changedBytesAreRefusedOrAreAnotherKeysOwn(long seed) {
        Random random = new Random(seed);
        int refused = 0;
        List<Key> keys = keys(seed, 5_000);
        for (Key key : keys) {
            byte[] bytes = codec.encode(key);
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            try {
                assertThat(codec.encode(codec.decode(bytes))).isEqualTo(bytes);
            } catch (IllegalArgumentException refusal) {
                assertThat(refusal).hasMessageStartingWith("The bytes are not a key");
                refused++;
            }
        }
        assertThat(refused).isStrictlyBetween(0, keys.size());
    }
}
