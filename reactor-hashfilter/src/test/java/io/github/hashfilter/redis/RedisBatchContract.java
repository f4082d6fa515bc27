package io.github.hashfilter.redis;

import static io.github.hashfilter.testing.Ledger.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.SharedSet.BatchClaim;
import io.github.hashfilter.redis.RedisProxy.Fault;
import io.lettuce.core.ScriptOutputType;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Adds how a batch is leased: beside other batches, beside version 0.1.0, and when it is cut short. */
abstract class RedisBatchContract extends RedisSetContract {
    /** More than one script call takes, on a single server too. */
    private static final List<String> MANY = numbers(2_500);

    RedisBatchContract(RedisNodes redis) {
        super(redis);
    }

    private static int shardOf(String key) {
        CRC32 crc = new CRC32();
        crc.update(key.getBytes(UTF_8));
        return (int) crc.getValue() & 15;
    }

    private static String oneInShard(int shard) {
        return MANY.stream().filter(key -> shardOf(key) == shard).findFirst().orElseThrow();
    }

    private List<String> leases() {
        return redis.keys("*:lease:*");
    }

    /** One step for the key "a", by the script and with the arguments of version 0.1.0. */
    private String releasedStep(String step) throws IOException {
        try (InputStream script = RedisBatchContract.class.getResourceAsStream("lease-0.1.0.lua")) {
            return redis.ownerOf(SHARD_OF_A)
                    .admin()
                    .eval(
                            script.readAllBytes(),
                            ScriptOutputType.VALUE,
                            new String[] {LEASE_OF_A, SHARD_OF_A},
                            step,
                            "released",
                            "30000",
                            Long.toString(1L << 52),
                            "a");
        }
    }

    @Test
    void releasedVersionWaitsForABatchAndSeesItsOutcome() throws IOException {
        BatchClaim failing = await(set.claimAll(List.of("b", "a")));
        assertThat(releasedStep("claim")).isEqualTo("busy");
        await(failing.release());
        assertThat(releasedStep("claim")).isEqualTo("held");
        releasedStep("release");

        BatchClaim succeeding = await(set.claimAll(List.of("b", "a")));
        releasedStep("release");
        assertThat(releasedStep("claim")).isEqualTo("busy");
        await(succeeding.confirm());
        assertThat(releasedStep("claim")).isEqualTo("member");
    }

    @Test
    void batchWaitsForTheReleasedVersionAndSeesItsOutcome() throws IOException {
        for (String outcome : List.of("release", "confirm")) {
            assertThat(releasedStep("claim")).isEqualTo("held");
            redis.resetStatistics();
            CompletableFuture<BatchClaim> waiting =
                    set.claimAll(List.of("b", "a")).toFuture();
            eventually(() -> assertThat(redis.scriptCalls()).isGreaterThan(4));
            assertThat(waiting).isNotDone();
            releasedStep(outcome);
            BatchClaim claim = await(Mono.fromFuture(waiting));
            assertThat(claim.holds(0)).isTrue();
            assertThat(claim.holds(1)).isEqualTo(outcome.equals("release"));
            await(claim.release());
        }
    }

    @Test
    void batchIsClaimedAndConfirmedWithOneCallForEachShardOrServer() {
        await(set.insert("1"));
        redis.resetStatistics();
        List<String> keys = new ArrayList<>(numbers(500));
        keys.add("0");
        BatchClaim claim = await(set.claimAll(keys));
        assertThat(IntStream.range(0, 501).filter(i -> !claim.holds(i))).containsExactly(1, 500);
        assertThat(leases()).hasSize(499);
        await(claim.confirm());
        assertThat(redis.scriptCalls()).isEqualTo(redis.nodes.size() == 1 ? 2 : 32);
        assertThat(leases()).isEmpty();
        assertThat(await(set.size())).isEqualTo(500);
        assertThat(await(set.claimAll(keys))).isNull();
    }

    @Test
    void waitingBatchHoldsAndRenewsOnlyEarlierShardsAndACancelFreesThem() {
        String contested = oneInShard(8);
        var holder = await(set.claim(contested));
        Disposable waiting = redis.link
                .strings()
                .lease(Duration.ofMillis(900))
                .build()
                .claimAll(MANY)
                .subscribe();
        eventually(() -> assertThat(redis.keys("*:lease:" + oneInShard(0))).hasSize(1));
        String early = redis.keys("*:lease:" + oneInShard(0)).get(0);
        var admin = redis.ownerOf(early).admin();
        // Only a renewal brings this down again.
        admin.expire(early, 3_600);
        eventually(() -> assertThat(admin.pttl(early)).isBetween(0L, 900L));
        await(await(set.claim(oneInShard(15))).release());

        admin.expire(early, 3_600);
        waiting.dispose();
        eventually(() -> assertThat(leases()).singleElement().asString().endsWith(":lease:" + contested));
        await(holder.release());
    }

    @Test
    void overlappingBatchesThatFailAtFirstRunEachKeyOnce() {
        // One shard is so full that it is divided among calls.
        List<String> crowded =
                numbers(40_000).stream().filter(key -> shardOf(key) == 3).toList();
        List<String> keys =
                Stream.concat(MANY.stream(), crowded.stream()).distinct().toList();
        HashFilter<String> filter = HashFilter.on(set);
        Queue<String> done = new ConcurrentLinkedQueue<>();
        await(Flux.range(0, 4)
                .flatMap(seed -> {
                    List<String> batch = new ArrayList<>(seed % 2 == 0 ? keys : crowded);
                    Collections.shuffle(batch, new Random(seed));
                    return filter.runBatchOnce(batch, fresh -> Mono.error(new ArithmeticException()))
                            .onErrorComplete(ArithmeticException.class)
                            .then(filter.runBatchOnce(batch, fresh -> Mono.just(done.addAll(fresh))));
                })
                .then());
        assertThat(done.stream().sorted().toList())
                .isEqualTo(keys.stream().sorted().toList());
        assertThat(leases()).isEmpty();
    }

    @Test
    void lateBatchCannotEndItsSuccessorsClaim() {
        BatchClaim late = await(set.claimAll(List.of("a", "b")));
        redis.ownerOf(LEASE_OF_A).admin().del(LEASE_OF_A);
        var successor = await(set.claim("a"));
        await(late.confirm());
        assertThat(leases()).containsExactly(LEASE_OF_A);
        assertThat(await(set.size())).isEqualTo(2);
        await(successor.release());
    }

    @ParameterizedTest
    @EnumSource(names = "NONE", mode = EnumSource.Mode.EXCLUDE)
    void batchWhoseClaimAndConfirmationAreCutStillHoldsAndInsertsAll(Fault fault) throws IOException {
        try (RedisProxy proxy = new RedisProxy(redis);
                RedisLink link = new RedisLink(redis.ports(), proxy.ports())) {
            proxy.plan.add(fault);
            BatchClaim claim = await(link.strings().build().claimAll(numbers(100)));
            assertThat(IntStream.range(0, 100).filter(claim::holds)).hasSize(100);
            proxy.plan.add(fault);
            await(claim.confirm());
            assertThat(proxy.plan).isEmpty();
            assertThat(await(set.size())).isEqualTo(100);
            assertThat(leases()).isEmpty();
        }
    }

    @Test
    void cancelRacingOverlappingBatchesLeavesNoLease() {
        HashFilter<String> filter = HashFilter.on(set);
        Random random = new Random(1);
        for (int round = 0; round < 100; round++) {
            Disposable running = filter.runBatchOnce(MANY.subList(5 * round, 5 * round + 20), fresh -> Mono.never())
                    .subscribe();
            long cancelAt = System.nanoTime() + random.nextInt(3_000_000);
            while (System.nanoTime() - cancelAt < 0) {
                Thread.onSpinWait();
            }
            running.dispose();
        }
        await(set.size());
        eventually(() -> assertThat(redis.keys("*")).isEmpty());
    }
}
