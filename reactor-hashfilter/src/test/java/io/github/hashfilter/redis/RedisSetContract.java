package io.github.hashfilter.redis;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.NullKeys;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.Window;
import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.OperatorModel;
import io.github.hashfilter.testing.OperatorModel.Operator;
import io.github.hashfilter.testing.Placement;
import io.github.hashfilter.testing.Row;
import io.github.hashfilter.testing.SourceKind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

/** What a set does on a Redis that is in good health, be it one server or a cluster. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class RedisSetContract {
    static final String SHARD_OF_A = "hashfilter:1:{43}:3:set";
    static final String LEASE_OF_A = SHARD_OF_A + ":lease:a";
    private static final int NEVER = Integer.MAX_VALUE;

    final RedisNodes redis;
    final RedisSharedSet<String> set;

    RedisSetContract(RedisNodes redis) {
        this.redis = redis;
        this.set = redis.link.strings().build();
    }

    static <T> T await(Mono<T> result) {
        return result.block(PATIENCE);
    }

    static List<String> numbers(int count) {
        return IntStream.range(0, count).mapToObj(String::valueOf).toList();
    }

    static <K> Flux<K> newOnes(SharedSet<K> set, List<K> keys) {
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

            RedisSharedSet<String> fresh =
                    redis.link.builder("round " + round, KeyCodec.strings()).build();
            await(fresh.insertAll(known).answers());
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
                .transform(HashFilter.on(set, Row::key).filterBatches());
        assertThat(await(filtered.collectList())).isEqualTo(model.output);
    }

    @Test
    void singleKeysAreInsertedFoundCountedAndRemoved() {
        StepVerifier.create(Flux.<Object>concat(
                        set.contains("a"),
                        set.insert("a"),
                        set.insert("a"),
                        set.contains("a"),
                        set.size(),
                        set.remove("a"),
                        set.remove("a"),
                        set.size()))
                .expectNext(false, true, false, true, 1L, true, false, 0L)
                .verifyComplete();
    }

    @Test
    void chunkLargerThanOneScriptCallSpreadsOverAllMasters() {
        assertThat(await(set.insertAll(numbers(20_000)).answers()))
                .hasSize(20_000)
                .containsOnly(true);
        assertThat(await(set.size())).isEqualTo(20_000);
        assertThat(redis.nodes)
                .allSatisfy(node -> assertThat(node.admin().keys("*:set")).hasSizeGreaterThanOrEqualTo(5));
    }

    @Test
    void cancelTakesBackOnlyTheKeysThatItAddedAndDidNotEmit() {
        await(set.insert("50"));
        assertThat(await(newOnes(set, numbers(100)).take(3, false).collectList()))
                .containsExactly("0", "1", "2");
        eventually(() -> assertThat(await(set.size())).isEqualTo(4));
        assertThat(await(set.lookUp(List.of("0", "1", "2", "50")))).containsOnly(true);
    }

    @Test
    void errorComesAfterTheTakeBack() {
        HashFilter<String> filter = HashFilter.<String>on(set).onRejected(key -> {
            throw new IllegalStateException("callback");
        });
        StepVerifier.create(Flux.just("a", "a", "b", "c").transform(filter.filterNotInAndUpdateRowwise()))
                .expectNext("a")
                .verifyErrorMessage("callback");
        assertThat(await(set.lookUp(List.of("a", "b", "c")))).containsExactly(true, false, false);
    }

    @Test
    void takeBackLeavesAKeyThatAnotherHasInsertedSince() {
        SharedSet.Insertion first = set.insertAll(List.of("a", "b"));
        await(first.answers());
        await(set.remove("a").then(set.insert("a")));
        await(first.takeBack(0));
        assertThat(await(set.lookUp(List.of("a", "b")))).containsExactly(true, false);
    }

    @Test
    void insertThatItsTakeBackOvertookAddsNothing() {
        SharedSet.Insertion late = set.insertAll(List.of("a"));
        await(late.takeBack(0));
        StepVerifier.create(late.answers()).verifyError(IllegalStateException.class);
        assertThat(await(set.contains("a"))).isFalse();
    }

    private RedisSharedSet<String> expiring(Duration ttl) {
        return redis.link.strings().expireAfterFirstSeen(ttl).build();
    }

    @Test
    void keyExpiresThoughItIsRepeated() {
        RedisSharedSet<String> brief = expiring(Duration.ofMillis(100));
        await(brief.insert("a"));
        eventually(() -> assertThat(await(brief.insert("a"))).isTrue());
        eventually(() -> assertThat(await(brief.contains("a"))).isFalse());
        assertThat(await(brief.size())).isZero();
    }

    @Test
    void insertsSweepDeadKeysAndAnIdleShardExpires() {
        RedisSharedSet<String> lasting = expiring(Duration.ofHours(1));
        List<String> keys = numbers(600);
        await(lasting.insertAll(keys.subList(0, 200)).answers());
        await(expiring(Duration.ofMillis(1)).insertAll(keys.subList(200, 400)).answers());
        eventually(() -> assertThat(await(lasting.size())).isEqualTo(200));
        await(lasting.insertAll(keys.subList(400, 600)).answers());
        long stored = 0;
        for (String shard : redis.keys("*:set")) {
            stored += redis.holderOf(shard).admin().zcard(shard);
            assertThat(redis.holderOf(shard).admin().ttl(shard)).isBetween(3_500L, 3_602L);
        }
        assertThat(stored).isEqualTo(400);
    }

    @Test
    void keysWithAnyBytesStayApart() {
        RedisSharedSet<byte[]> raw = redis.link.builder("raw", KeyCodec.bytes()).build();
        List<byte[]> keys = new ArrayList<>(List.of(new byte[0], new byte[1 << 20], new byte[] {'{', 'x', '}'}));
        IntStream.range(0, 256).forEach(value -> keys.add(new byte[] {(byte) value}));
        await(await(raw.claim(keys.get(2))).release());
        assertThat(await(raw.insertAll(keys).answers())).containsOnly(true);
        assertThat(await(raw.insertAll(keys).answers())).containsOnly(false);
        assertThat(await(raw.size())).isEqualTo(keys.size());
    }

    @Test
    void clearTouchesNoOtherSetWhateverTheNames() {
        List<RedisSharedSet<String>> sets =
                List.of("*", "", "?", "[a]", "a", "a*", "a:lease:a", "{a}", "{}", "}{", "\0\r\n", "\ud800", "é")
                        .stream()
                        .map(name ->
                                redis.link.builder(name, KeyCodec.strings()).build())
                        .toList();
        for (RedisSharedSet<String> named : sets) {
            await(await(named.claim("a")).confirm());
            assertThat(await(named.insertAll(numbers(40)).answers())).containsOnly(true);
        }
        for (RedisSharedSet<String> named : sets) {
            assertThat(await(named.size())).isEqualTo(41);
            assertThat(await(named.clear().then(named.size()))).isZero();
        }
    }

    @Test
    void layoutVersionOneKeepsItsNames() {
        await(set.insert("a"));
        assertThat(redis.keys("*:set")).containsExactly(SHARD_OF_A);
        assertThat(redis.holderOf(SHARD_OF_A).admin().zrange(SHARD_OF_A, 0, -1)).containsExactly("a");
        assertThat(redis.keys("*:set:*")).singleElement().asString().startsWith(SHARD_OF_A + ":receipt:");

        SharedSet.Claim claim = await(set.claim("b"));
        assertThat(redis.keys("*:lease:*")).containsExactly("hashfilter:1:{1}:3:set:lease:b");
        await(claim.release());

        await(set.insertAll(numbers(200)).answers());
        assertThat(redis.keys("*:set"))
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.of(10, 3, 61, 43, 11, 2, 60, 42, 12, 1, 63, 41, 13, 0, 62, 40)
                                .mapToObj(tag -> "hashfilter:1:{" + tag + "}:3:set")
                                .toList());
    }

    @Test
    void oversizedKeyFailsItsWholeChunk() {
        StepVerifier.create(newOnes(set, List.of("a", "x".repeat((1 << 20) + 1))))
                .verifyErrorSatisfies(error -> assertThat(error).hasMessageContaining("1 MiB"));
        assertThat(redis.keys("*")).isEmpty();
    }

    @Test
    void builderRefusesTimesOutOfRange() {
        RedisSharedSet.Builder<String> builder = redis.link.strings();
        assertThatIllegalArgumentException().isThrownBy(() -> builder.timeout(Duration.ZERO));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.lease(Duration.ofSeconds(-1)));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.expireAfterFirstSeen(Duration.ofDays(40_000)));
    }

    @Test
    void holderRenewsItsLease() {
        SharedSet.Claim claim =
                await(redis.link.strings().lease(Duration.ofSeconds(3)).build().claim("a"));
        var admin = redis.holderOf(LEASE_OF_A).admin();
        // Only a renewal brings this down again.
        admin.expire(LEASE_OF_A, 3_600);
        eventually(() -> assertThat(admin.pttl(LEASE_OF_A)).isBetween(0L, 3_000L));
        await(claim.release());
    }

    @Test
    void lateHolderCannotEndItsSuccessorsClaim() {
        for (boolean succeeds : List.of(false, true)) {
            SharedSet.Claim late = await(set.claim("a"));
            var admin = redis.holderOf(LEASE_OF_A).admin();
            admin.pexpire(LEASE_OF_A, 1);
            SharedSet.Claim successor = await(set.claim("a"));
            String owner = admin.get(LEASE_OF_A);
            await(succeeds ? late.confirm() : late.release());
            assertThat(admin.get(LEASE_OF_A)).isNotNull().isEqualTo(owner);
            assertThat(await(set.contains("a"))).isEqualTo(succeeds);
            await(successor.release());
        }
    }

    @Test
    void cancelRacingAGrantLeavesNoLease() {
        HashFilter<String> filter = HashFilter.on(set);
        Random random = new Random(1);
        for (String key : numbers(500)) {
            var running = Flux.just(key)
                    .transform(filter.processOnce(row -> Mono.never()))
                    .subscribe();
            long cancelAt = System.nanoTime() + random.nextInt(600_000);
            while (System.nanoTime() - cancelAt < 0) {
                Thread.onSpinWait();
            }
            running.dispose();
        }
        await(set.size());
        eventually(() -> assertThat(redis.keys("*")).isEmpty());
    }
}
