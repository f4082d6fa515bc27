package io.github.hashfilter;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.OperatorModel;
import io.github.hashfilter.testing.OperatorModel.Operator;
import io.github.hashfilter.testing.Placement;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.SetKind;
import io.github.hashfilter.testing.SourceKind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import reactor.core.publisher.Flux;

class OperatorModelTest {
    private static final int NEVER = Integer.MAX_VALUE;

    @Property(tries = 5000, seed = "1", shrinking = ShrinkingMode.OFF)
    void everyOperatorMatchesTheModel(
            @ForAll Operator operator, @ForAll SetKind set, @ForAll SourceKind source, @ForAll Random random) {
        Trial trial = new Trial(set, random);
        int window = trial.oneOf(1, 2, 5, 64, NEVER);
        HashFilter<Row> filter = trial.filter.window(window == NEVER ? Window.wholeStream() : Window.ofSize(window));
        trial.model.runRows(operator, trial.rows, window, trial.cancelAfter);

        trial.check(filter, operator.apply(filter, trial.watch(source.of(trial.rows, trial.sourceError))));

        assertThat(trial.overRequested && operator != Operator.UPDATE)
                .as("asked for too much")
                .isFalse();
    }

    @Property(tries = 1500, seed = "2", shrinking = ShrinkingMode.OFF)
    void listsMatchTheModel(
            @ForAll boolean rowwise, @ForAll SetKind set, @ForAll SourceKind source, @ForAll Random random) {
        Trial trial = new Trial(set, random);
        List<List<Row>> batches = new ArrayList<>();
        for (int from = 0, to; from < trial.rows.size(); from = to) {
            to = Math.min(trial.rows.size(), from + trial.oneOf(0, 1, 3, 10, 40, 600));
            batches.add(trial.rows.subList(from, to));
        }
        // The filter's own window must play no part.
        HashFilter<Row> filter = trial.filter.window(Window.ofSize(2));
        trial.model.runBatches(rowwise ? Operator.FILTER_ROWWISE : Operator.FILTER_BATCH, batches, trial.cancelAfter);

        trial.check(
                filter,
                trial.watch(source.of(batches, trial.sourceError))
                        .transform(rowwise ? filter.filterBatchesRowwise() : filter.filterBatches()));
    }

    /** Random rows and settings, and a subscriber that requests and cancels at random. */
    private static final class Trial extends Ledger {
        final List<Row> rows;
        final RuntimeException sourceError;
        final int cancelAfter;
        final HashFilter<Row> filter;
        final OperatorModel model;

        private final Random random;
        private final KeySet<String> keys;
        private final boolean requestsInOnNext;
        private volatile int received;
        private volatile boolean overflowed;

        Trial(SetKind set, Random seeds) {
            super(seeds.nextInt(3) == 0 ? Long.MAX_VALUE : seeds.nextInt(4));
            random = new Random(seeds.nextLong());
            int distinct = oneOf(2, 10, 200);
            boolean nulls = random.nextInt(3) == 0;
            boolean broken = random.nextInt(5) == 0;
            rows = Row.numbered(Stream.generate(() -> text(distinct, nulls, broken))
                    .limit(random.nextInt(40) == 0 ? 700 : random.nextInt(60))
                    .toList());
            sourceError = random.nextInt(4) == 0 ? new IllegalStateException("source") : null;
            cancelAfter = random.nextInt(3) == 0 ? 1 + random.nextInt(12) : NEVER;
            requestsInOnNext = random.nextBoolean();
            List<String> known = Stream.generate(() -> text(distinct, false, false))
                    .limit(random.nextInt(distinct))
                    .toList();
            keys = set.newKeys();
            keys.extend(known);
            NullKeys nullKeys = oneOf(NullKeys.values());
            HashFilter<Row> placed = (random.nextBoolean() ? Placement.CALLER : oneOf(Placement.values()))
                    .place(set.filterOn(keys))
                    .nullKeys(nullKeys)
                    .onRejected(rejected::add)
                    // An hour shows that no finite stream needs the timer, and the shortest races it with every signal.
                    .linger(oneOf(
                            Duration.ZERO, Duration.ZERO, Duration.ZERO, Duration.ofNanos(1), Duration.ofHours(1)));
            filter = random.nextInt(7) == 0 ? placed : placed.readAhead(oneOf(1, 2, 3, 16, 256, 1000));
            model = new OperatorModel(known, nullKeys);
        }

        @SafeVarargs
        final <T> T oneOf(T... choices) {
            return choices[random.nextInt(choices.length)];
        }

        private String text(int distinct, boolean nulls, boolean broken) {
            int roll = random.nextInt(30);
            if (nulls && roll < 3) {
                return Row.NULL_KEY;
            }
            return broken && roll == 3 ? Row.BROKEN_KEY : "k" + random.nextInt(distinct);
        }

        @Override
        public void onNext(Object item) {
            super.onNext(item);
            int count = received + 1;
            if (count > demanded.get() || !terminals.isEmpty()) {
                overflowed = true;
            }
            if (count == cancelAfter) {
                subscription.cancel();
            } else if (requestsInOnNext && count == demanded.get()) {
                requestMore();
            }
            received = count;
        }

        private void requestMore() {
            request(oneOf(1L, 1L, 2L, 3L, 7L, 20L, 300L, Long.MAX_VALUE));
        }

        void check(HashFilter<Row> used, Flux<?> result) {
            result.subscribe(this);
            while (true) {
                spinUntil(() -> isOver() || received == demanded.get());
                if (isOver()) {
                    break;
                }
                requestMore();
            }

            assertThat(List.copyOf(emitted)).isEqualTo(model.output);
            assertThat(overflowed)
                    .as("emitted without demand, or after the end")
                    .isFalse();
            if (model.output.size() < cancelAfter) {
                assertEnding();
            }
            eventually(() -> {
                assertThat(keys.toList()).containsExactlyInAnyOrderElementsOf(model.keys);
                assertBalanced(model.handedOn);
            });
            assertThat(List.copyOf(rejected)).isEqualTo(model.rejected);
            assertThat(used.stats().rows()).isEqualTo(model.decided);
            assertThat(used.stats().passed()).isEqualTo(model.passed);
        }

        private boolean isOver() {
            return received >= cancelAfter || !terminals.isEmpty();
        }

        private void assertEnding() {
            if (model.failure != null) {
                assertThat(terminals).singleElement().isInstanceOf(model.failure);
            } else {
                assertThat(terminals).containsExactly(sourceError == null ? "complete" : sourceError);
            }
        }
    }
}
