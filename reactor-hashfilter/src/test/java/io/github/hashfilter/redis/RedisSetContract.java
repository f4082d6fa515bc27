package io.github.hashfilter.redis;

import static io.github.hashfilter.testing.Ledger.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.testing.RemoteOperatorContract;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;
import reactor.test.util.TestLogger;
import reactor.util.Logger;
import reactor.util.Loggers;

/** What a set does on a Redis that is in good health, be it one server or a cluster. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class RedisSetContract extends RemoteOperatorContract {
    static final String SHARD_OF_A = "hashfilter:1:{43}:3:set";
    static final String LEASE_OF_A = SHARD_OF_A + ":lease:a";

    final RedisNodes redis;
    final RedisSharedSet<String> set;

    RedisSetContract(RedisNodes redis) {
        this.redis = redis;
        this.set = redis.link.strings().build();
    }

    @Override
    protected <K> SharedSet<K> newSet(String name, KeyCodec<K> codec) {
        return redis.link.builder(name, codec).build();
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
    void keysThatTheReleasedVersionWroteAreAllThere() throws IOException {
        try (InputStream fixture = getClass().getResourceAsStream("/release-0.1.0/redis-keys.txt")) {
            new String(fixture.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(line -> line.split(" ", -1))
                    .forEach(shard -> redis.ownerOf(shard[0])
                            .admin()
                            .restore(
                                    shard[0],
                                    Long.parseLong(shard[1]),
                                    Base64.getDecoder().decode(shard[2])));
        }
        List<String> texts = new ArrayList<>(numbers(100));
        texts.addAll(List.of("", "é\0\ud800", "processed"));
        assertHoldsOnly("tëxt{}", KeyCodec.strings(), texts, "removed");
        // These live for 100 years, but for the last, which had a millisecond.
        assertHoldsOnly(
                "longs", KeyCodec.longs(), LongStream.range(-50, 50).boxed().toList(), 50L);
        assertHoldsOnly("uuids", KeyCodec.uuids(), List.of(new UUID(1, -2), new UUID(-3, 4)), new UUID(-2, 1));
    }

    private <K> void assertHoldsOnly(String name, KeyCodec<K> codec, List<K> keys, K absent) {
        RedisSharedSet<K> opened = redis.link.builder(name, codec).build();
        assertThat(await(opened.size())).isEqualTo(keys.size());
        assertThat(await(newOnes(opened, keys).collectList())).isEmpty();
        assertThat(await(opened.claimAll(keys))).isNull();
        assertThat(await(opened.insert(absent))).isTrue();
    }

    @Test
    void scriptGoesByItsDigestAndWholeAgainToAServerThatHasLostIt() {
        await(set.insert("a"));
        redis.resetStatistics();
        assertThat(await(set.insert("a"))).isFalse();
        assertThat(List.of(redis.calls("evalsha"), redis.calls("eval"))).containsExactly(1, 0);

        redis.nodes.forEach(node -> node.admin().scriptFlush());
        assertThat(await(set.insert("b"))).isTrue();
        assertThat(await(set.insert("b"))).isFalse();
        assertThat(List.of(redis.calls("evalsha"), redis.calls("eval"))).containsExactly(3, 1);
    }

    @Test
    void policyThatEvictsOnAnyMasterIsNamedInOneWarning() {
        TestLogger log = new TestLogger();
        Logger others = Loggers.getLogger("reactor");
        Loggers.useCustomLoggers(name -> name.equals("io.github.hashfilter.redis") ? log : others);
        try {
            await(set.size());
            var last = redis.nodes.get(redis.nodes.size() - 1).admin();
            for (String policy : List.of("allkeys-lru", "volatile-ttl")) {
                last.configSet("maxmemory-policy", policy);
                RedisSharedSet<String> atRisk =
                        redis.link.builder(policy, KeyCodec.strings()).build();
                assertThat(await(newOnes(atRisk, numbers(100)).count())).isEqualTo(100);
                eventually(() -> assertThat(log.getErrContent()).contains("maxmemory-policy " + policy));
                await(atRisk.size());
            }
            assertThat(log.getErrContent().lines()).hasSize(2);
        } finally {
            Loggers.resetLoggerFactory();
            redis.configure("maxmemory-policy", "noeviction");
        }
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
