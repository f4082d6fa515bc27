package io.github.hashfilter.testing;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.NullKeys;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.Window;
import io.github.hashfilter.testing.OperatorModel.Operator;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

/** What the operators do on every set of the library, be it in this process or on a server. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
public abstract class OperatorContract {
    private static final int NEVER = Integer.MAX_VALUE;
    private static final String TOO_LARGE = "x".repeat(2 << 20);
    private static final String REFUSED = "refused";

    /** Ignores case, and refuses one key. */
    private static final KeyCodec<String> PICKY = KeyCodec.of(
            "picky",
            key -> {
                if (key.equals(REFUSED)) {
                    throw new IllegalArgumentException("The codec refuses this key");
                }
                return key.toLowerCase(Locale.ROOT).getBytes(UTF_8);
            },
            bytes -> new String(bytes, UTF_8));

    /** An empty set. A test uses each name once. */
    protected abstract <K> SharedSet<K> newSet(String name, KeyCodec<K> codec);

    private SharedSet<String> newSet() {
        return newSet("picky", PICKY);
    }

    protected static <T> T await(Mono<T> result) {
        return result.block(PATIENCE);
    }

    protected static List<String> numbers(int count) {
        return IntStream.range(0, count).mapToObj(String::valueOf).toList();
    }

    protected static <K> Flux<K> newOnes(SharedSet<K> set, List<K> keys) {
        return Flux.fromIterable(keys).transform(HashFilter.<K>on(set).filterNotInAndUpdateRowwise());
    }

    private static <T> T oneOf(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    @ParameterizedTest
    @EnumSource
    void operatorMatchesTheModel(Operator operator) {
        Random random = new Random(operator.name().hashCode());
        for (int round = 0; round < 12; round++) {
            List<String> keys = numbers(oneOf(random, List.of(3, 30, 200)));
            List<String> texts = new ArrayList<>(keys);
            texts.add(Row.NULL_KEY);
            List<Row> rows = Row.numbered(IntStream.range(0, random.nextInt(80))
                    .mapToObj(i -> random.nextInt(200) == 0 ? Row.BROKEN_KEY : oneOf(random, texts))
                    .toList());
            List<String> known = keys.subList(0, random.nextInt(keys.size()));
            NullKeys nullKeys = oneOf(random, List.of(NullKeys.values()));
            int window = oneOf(random, List.of(1, 5, 64));
            int wanted = random.nextInt(3) == 0 ? 1 + random.nextInt(12) : NEVER;
            OperatorModel model = new OperatorModel(known, nullKeys);
            model.runRows(operator, rows, window, wanted);

            SharedSet<String> fresh = newSet("round " + round, KeyCodec.strings());
            await(newOnes(fresh, known).then());
            Ledger ledger = new Ledger(Long.MAX_VALUE);
            HashFilter<Row> filter = oneOf(random, List.of(Placement.values()))
                    .place(HashFilter.on(fresh, Row::key))
                    .nullKeys(nullKeys)
                    .window(Window.ofSize(window))
                    .readAhead(oneOf(random, List.of(1, 3, 16, 256)))
                    .onRejected(ledger.rejected::add);
            operator.apply(filter, oneOf(random, List.of(SourceKind.values())).of(rows, null))
                    .take(wanted, false)
                    .subscribe(ledger);

            eventually(() -> assertThat(ledger.terminals).hasSize(1));
            assertThat(ledger.terminals.peek()).isInstanceOf(model.failure == null ? String.class : model.failure);
            assertThat(List.copyOf(ledger.emitted)).isEqualTo(model.output);
            assertThat(List.copyOf(ledger.rejected)).isEqualTo(model.rejected);
            eventually(() -> assertThat(await(fresh.lookUp(keys)))
                    .isEqualTo(keys.stream().map(model.keys::contains).toList()));
        }
    }

    @Test
    void filterBatchesMatchesTheModel() {
        List<List<Row>> batches = List.of(Row.parse("a b a"), Row.parse("b"), Row.parse("c a c d"));
        OperatorModel model = new OperatorModel(List.of(), NullKeys.FAIL);
        model.runBatches(Operator.FILTER_BATCH, batches, NEVER);
        Flux<List<Row>> filtered = Flux.fromIterable(batches)
                .transform(HashFilter.on(newSet(), Row::key).filterBatches());
        assertThat(await(filtered.collectList())).isEqualTo(model.output);
    }

    @Test
    void cancelLeavesOnlyTheKeysThatWereThereOrWereEmitted() {
        SharedSet<String> set = newSet();
        await(newOnes(set, List.of("50")).then());
        assertThat(await(newOnes(set, numbers(100)).take(3, false).collectList()))
                .containsExactly("0", "1", "2");
        eventually(() -> assertThat(members(set, numbers(100))).containsExactly("0", "1", "2", "50"));
    }

    private static List<String> members(SharedSet<String> set, List<String> keys) {
        return await(Flux.fromIterable(keys)
                .transform(HashFilter.<String>on(set).filterIn())
                .collectList());
    }

    @Test
    void errorComesWhenTheKeysOfLaterRowsAreAbsent() {
        SharedSet<String> set = newSet();
        HashFilter<String> filter = HashFilter.<String>on(set).onRejected(key -> {
            throw new IllegalStateException("callback");
        });
        StepVerifier.create(Flux.just("a", "a", "b", "c").transform(filter.filterNotInAndUpdateRowwise()))
                .expectNext("a")
                .verifyErrorMessage("callback");
        assertThat(members(set, List.of("a", "b", "c"))).containsExactly("a");
    }

    @Test
    void keyThatCannotBeStoredFailsInItsTurn() {
        for (String bad : List.of(TOO_LARGE, REFUSED)) {
            SharedSet<String> set = newSet("length " + bad.length(), PICKY);
            StepVerifier.create(newOnes(set, List.of("a", "b", bad, "c")))
                    .expectNext("a", "b")
                    .verifyErrorSatisfies(error -> assertThat(error)
                            .isInstanceOf(IllegalArgumentException.class)
                            .hasMessageContaining(bad.equals(REFUSED) ? "refuses" : "1 MiB"));
            assertThat(members(set, List.of("a", "b", "c"))).containsExactly("a", "b");
        }
    }

    @Test
    void onErrorContinueSkipsOnlyTheKeysThatCannotBeStored() {
        List<Function<HashFilter<String>, Function<Flux<String>, Flux<String>>>> operators = List.of(
                filter -> rows -> rows.transform(filter.filterNotIn()),
                filter -> rows -> rows.transform(filter.filterNotInAndUpdate()),
                filter -> rows -> rows.transform(filter.filterNotInAndUpdateRowwise()),
                filter ->
                        rows -> rows.buffer().transform(filter.filterBatches()).flatMapIterable(list -> list),
                filter -> rows -> rows.transform(filter.processOnce(Mono::just)));
        for (int i = 0; i < operators.size(); i++) {
            HashFilter<String> filter =
                    HashFilter.<String>on(newSet("operator " + i, PICKY)).readAhead(16);
            List<Integer> skippedLengths = new ArrayList<>();
            Flux<String> passed = Flux.just("a", "b", TOO_LARGE, REFUSED, "c")
                    .transform(operators.get(i).apply(filter))
                    .onErrorContinue((error, row) -> skippedLengths.add(((String) row).length()));
            assertThat(await(passed.collectList())).as("operator %d", i).containsExactly("a", "b", "c");
            assertThat(skippedLengths).containsExactly(TOO_LARGE.length(), REFUSED.length());
        }
    }

    @Test
    void batchRuleMatchesKeysByTheirBytes() {
        HashFilter<String> filter = HashFilter.<String>on(newSet()).window(Window.ofSize(3));
        assertThat(await(Flux.just("a", "A", "b", "B", "c", "C")
                        .transform(filter.filterNotInAndUpdate())
                        .collectList()))
                .containsExactly("a", "A", "b", "c", "C");
        assertThat(await(Flux.just(List.of("d", "D", "A"))
                        .transform(filter.filterBatches())
                        .single()))
                .containsExactly("d", "D");
    }

    @Test
    void keyFunctionMayRefillOneArray() {
        ByteBuffer buffer = ByteBuffer.allocate(4);
        assertLosesNothing(KeyCodec.bytes(), row -> buffer.putInt(0, row).array());
    }

    @Test
    void keyFunctionMayRefillOneStringBuilder() {
        StringBuilder text = new StringBuilder();
        assertLosesNothing(
                KeyCodec.<StringBuilder>of(
                        "builder",
                        key -> key.toString().getBytes(UTF_8),
                        bytes -> new StringBuilder(new String(bytes, UTF_8))),
                row -> text.delete(0, text.length()).append(row));
    }

    /** For a key function that gives each number its own key. */
    protected <K> void assertLosesNothing(KeyCodec<K> codec, Function<Integer, K> keyFunction) {
        HashFilter<Integer> filter = HashFilter.<Integer, K>on(newSet("refilled", codec), keyFunction)
                .readAhead(16)
                .window(Window.ofSize(3));
        assertThat(await(Flux.just(1, 2, 1, 3, 1, 4)
                        .transform(filter.filterNotInAndUpdate())
                        .collectList()))
                .containsExactly(1, 2, 1, 3, 4);
        Mono<List<Integer>> fresh = filter.runBatchOnce(List.of(5, 4, 6, 5), Mono::just);
        assertThat(await(fresh)).containsExactly(5, 6);
        assertThat(await(Flux.just(7, 6, 8, 7)
                        .transform(filter.processOnce(Mono::just, 4))
                        .collectList()))
                .containsExactlyInAnyOrder(7, 8);
    }
}
