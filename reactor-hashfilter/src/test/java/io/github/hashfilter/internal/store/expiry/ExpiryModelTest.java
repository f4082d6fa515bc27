package io.github.hashfilter.internal.store.expiry;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.HashFilters;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.testing.ManualClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import reactor.core.publisher.Flux;

/** Random calls, clock steps, compactions and reopenings, under every combination of settings. */
class ExpiryModelTest {
    private static final int BOUNDED = 1;
    private static final int FIRST_SEEN = 2;
    private static final int LAST_SEEN = 4;
    private static final int DURABLE = 8;
    private static final int COMBINATIONS = 16;

    /** A set has one shard if its maximumSize is at most 32,768 or its memoryLimit at most 1 MiB. */
    enum Layout {
        ONE_SHARD(80, 30, 200, 1 << 20, 0, 150),
        AT_MEMORY_LIMIT(80, 30, 100, 3_000, 0, 150),
        /** Over 1 MiB, from where operators work in chunks. */
        LONG_KEYS(300, 150, 20_000, Long.MAX_VALUE, 0, 25),
        PRESIZED(2_000, 700, 20, Long.MAX_VALUE, 200_000, 60),
        MANY_KEYS(90_000, 33_000, 4, Long.MAX_VALUE, 0, 16);

        final int keys;
        final int maximumSize;
        final int padding;
        final long memoryLimit;
        final int expectedSize;
        final int steps;

        Layout(int keys, int maximumSize, int padding, long memoryLimit, int expectedSize, int steps) {
            this.keys = keys;
            this.maximumSize = maximumSize;
            this.padding = padding;
            this.memoryLimit = memoryLimit;
            this.expectedSize = expectedSize;
            this.steps = steps;
        }

        String key(int id) {
            return id == 0 ? "" : id + "x".repeat(id * 7919 % padding);
        }
    }

    @Provide
    Arbitrary<Long> seeds() {
        return Arbitraries.randomValue(Random::nextLong);
    }

    @Property(tries = 1, seed = "6", shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    void smallSetsAgreeWithTheModel(@ForAll("seeds") long seed) throws IOException {
        check(seed, Layout.ONE_SHARD, Layout.AT_MEMORY_LIMIT);
    }

    @Property(tries = 3, seed = "5", shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    @Tag("slow")
    void moreSmallSetsAgreeWithTheModel(@ForAll("seeds") long seed) throws IOException {
        smallSetsAgreeWithTheModel(seed);
    }

    @Property(tries = 1, seed = "5", shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    @Tag("slow")
    void largeSetsAgreeWithTheModel(@ForAll("seeds") long seed) throws IOException {
        check(seed, Layout.LONG_KEYS, Layout.PRESIZED, Layout.MANY_KEYS);
    }

    private static void check(long seed, Layout... layouts) throws IOException {
        Random random = new Random(seed);
        for (Layout layout : layouts) {
            for (int settings = 0; settings < COMBINATIONS; settings++) {
                try (Run run = new Run(layout, settings, random)) {
                    run.play();
                } catch (AssertionError | RuntimeException failure) {
                    throw new AssertionError(layout + " with settings " + settings, failure);
                }
            }
        }
    }

    private static final class Run implements AutoCloseable {
        private final Layout layout;
        private final Random random;
        private final ManualClock clock = new ManualClock();
        private final ExpiryModel model = new ExpiryModel();
        private final KeySet.Builder<String> builder;
        private final Path directory = Files.createTempDirectory("retention");
        private KeySet<String> set;
        private long allowedBytes;

        Run(Layout layout, int settings, Random random) throws IOException {
            this.layout = layout;
            this.random = random;
            allowedBytes = layout.memoryLimit;
            builder = KeySet.builder(KeyCodec.strings())
                    .clock(clock)
                    .memoryLimit(layout.memoryLimit)
                    .expectedSize(layout.expectedSize)
                    .flushInterval(Duration.ofMillis(20));
            if ((settings & BOUNDED) != 0) {
                model.maximumSize = layout.maximumSize;
                builder.maximumSize(model.maximumSize);
            }
            if ((settings & FIRST_SEEN) != 0) {
                model.afterFirstSeen = 20;
                builder.expireAfterFirstSeen(Duration.ofMillis(model.afterFirstSeen));
            }
            if ((settings & LAST_SEEN) != 0) {
                model.afterLastSeen = 12;
                builder.expireAfterLastSeen(Duration.ofMillis(model.afterLastSeen));
            }
            set = (settings & DURABLE) != 0 ? builder.open(directory.resolve("set")) : builder.build();
        }

        void play() throws IOException {
            for (int step = 0; step < layout.steps; step++) {
                clock.advance(random.nextInt(40) == 0 ? 25 : random.nextInt(9) - 2);
                model.readClock(clock.millis);
                assertThat(set.contains("")).isEqualTo(model.contains(""));
                act(random.ints(1 + random.nextInt(layout.keys / 3), 0, layout.keys)
                        .mapToObj(layout::key)
                        .toList());
                // Not every time, since these sweep.
                if (random.nextInt(4) == 0) {
                    assertThat(set.size()).isEqualTo(model.keys().size());
                    assertThat(set.memoryBytes()).isLessThanOrEqualTo(allowedBytes);
                }
            }
            reopen();
        }

        private void act(List<String> keys) throws IOException {
            switch (random.nextInt(layout == Layout.AT_MEMORY_LIMIT ? 9 : 16)) {
                case 0, 1, 2, 3, 4 -> keys.forEach(this::insert);
                case 5 ->
                    assertThat(keys.stream().filter(set::remove).toList())
                            .isEqualTo(keys.stream().filter(model::remove).toList());
                case 6 ->
                    assertThat(Flux.fromIterable(keys)
                                    .transform(HashFilters.filterIn(set))
                                    .collectList()
                                    .block())
                            .isEqualTo(keys.stream().filter(model::contains).toList());
                case 7 -> reopen();
                case 8 -> {
                    if (random.nextInt(4) == 0) {
                        set.clear();
                        model.keys().clear();
                    }
                }
                case 9 -> provokeCompaction();
                default ->
                    assertThat(Flux.fromIterable(keys)
                                    .transform(HashFilters.filterNotInAndUpdateRowwise(set))
                                    .collectList()
                                    .block())
                            .isEqualTo(keys.stream().filter(model::insert).toList());
            }
        }

        private void insert(String key) {
            try {
                boolean isNew = set.insert(key);
                if (isNew != model.insert(key)) {
                    throw new AssertionError("insert said " + isNew + " of " + key);
                }
            } catch (IllegalStateException refusal) {
                assertThat(refusal).hasMessageContaining("memoryLimit of 3000");
                assertThat(model.contains(key)).isFalse();
            }
        }

        private void provokeCompaction() throws IOException {
            String garbage = "g".repeat(100_000);
            IntStream.range(0, 2).forEach(i -> {
                insert(garbage);
                assertThat(set.remove(garbage)).isEqualTo(model.remove(garbage));
            });
            if (set instanceof DurableKeySet<String> durable) {
                durable.flush();
            }
        }

        private void reopen() throws IOException {
            if (set instanceof DurableKeySet<String> durable) {
                durable.close();
                set = builder.open(directory.resolve("set"));
                allowedBytes = Math.max(layout.memoryLimit, set.memoryBytes());
            }
            List<String> listed = set.toList();
            assertThat(listed).hasSize(model.keys().size());
            assertThat(new HashSet<>(listed).equals(model.keys())).isTrue();
        }

        @Override
        public void close() throws IOException {
            if (set instanceof DurableKeySet<String> durable) {
                durable.close();
            }
            try (Stream<Path> files = Files.list(directory)) {
                for (Path file : files.toList()) {
                    Files.delete(file);
                }
            }
            Files.delete(directory);
        }
    }
}
