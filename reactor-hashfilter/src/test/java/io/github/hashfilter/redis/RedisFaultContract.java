package io.github.hashfilter.redis;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.redis.RedisPeerProcess.Job;
import io.github.hashfilter.redis.RedisProxy.Fault;
import io.github.hashfilter.testing.Ledger;
import io.lettuce.core.RedisCommandTimeoutException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

/** Adds what a set does when the network, the server or a peer fails. */
abstract class RedisFaultContract extends RedisBatchContract {
    private final List<Process> peers = new ArrayList<>();

    RedisFaultContract(RedisNodes redis) {
        super(redis);
    }

    @AfterEach
    void endPeers() {
        peers.forEach(Process::destroyForcibly);
    }

    private Process startPeer(Job job, List<Integer> routes) throws IOException {
        Process peer = RedisPeerProcess.start(job, redis.ports(), routes);
        peers.add(peer);
        return peer;
    }

    private static Flux<String> processA(SharedSet<String> set) {
        return Flux.just("a").transform(HashFilter.<String>on(set).processOnce(Mono::just));
    }

    static void assertTimesOut(Flux<?> stream) {
        StepVerifier.create(stream)
                .expectErrorSatisfies(error -> assertThat(error)
                        .isInstanceOf(RedisCommandTimeoutException.class)
                        .hasMessageStartingWith("Redis did not answer within PT0.2S"))
                .verify(PATIENCE);
    }

    static RedisSharedSet<String> impatient(RedisLink link) {
        return link.strings().timeout(Duration.ofMillis(200)).build();
    }

    @ParameterizedTest
    @EnumSource(names = "NONE", mode = EnumSource.Mode.EXCLUDE)
    void callThatIsCutGivesTheAnswerOfItsFirstRun(Fault fault) throws IOException {
        try (RedisProxy proxy = new RedisProxy(redis);
                RedisLink link = new RedisLink(redis.ports(), proxy.ports())) {
            RedisSharedSet<String> cut = link.strings().build();
            // Or a fault could fall on the eviction check, which goes with the first call.
            await(cut.size());
            for (Mono<?> call :
                    List.of(cut.insert("a"), cut.remove("a"), processA(cut).hasElements())) {
                proxy.plan.add(fault);
                assertThat(await(call)).isEqualTo(true);
                assertThat(proxy.plan).isEmpty();
            }
        }
    }

    @Test
    void twoProcessesEmitEachKeyOnceWhileConnectionsAreCut() throws IOException, InterruptedException {
        try (RedisProxy proxy = new RedisProxy(redis)) {
            for (int round = 0; round < 3; round++) {
                for (Fault fault : List.of(Fault.LOSE_REPLY, Fault.LOSE_REQUEST, Fault.LOSE_REPLY_AND_RESET)) {
                    proxy.plan.addAll(Collections.nCopies(4, Fault.NONE));
                    proxy.plan.add(fault);
                }
            }
            startPeer(Job.FILTER, proxy.ports());
            startPeer(Job.FILTER, proxy.ports());
            for (Process peer : peers) {
                RedisPeerProcess.awaitReady(peer);
            }
            for (Process peer : peers) {
                peer.getOutputStream().close();
            }
            List<Integer> emitted = new ArrayList<>();
            for (Process peer : peers) {
                List<String> lines = peer.inputReader(UTF_8).lines().toList();
                assertThat(peer.waitFor()).as("%s", lines).isZero();
                lines.stream()
                        .filter(line -> line.startsWith("new "))
                        .forEach(line -> emitted.add(Integer.valueOf(line.substring(4))));
            }
            assertThat(proxy.plan).isEmpty();
            assertThat(emitted.stream().sorted().map(String::valueOf).toList())
                    .isEqualTo(numbers(RedisPeerProcess.KEYS));
        }
    }

    @Test
    void holderThatIsKilledIsTakenOver() throws IOException {
        Process holder = startPeer(Job.HOLD, redis.ports());
        RedisPeerProcess.awaitReady(holder);
        Ledger successor = new Ledger(1);
        processA(set).subscribe(successor);
        assertThat(await(set.contains("a"))).isFalse();
        assertThat(successor.emitted).isEmpty();
        holder.destroyForcibly();
        eventually(() -> assertThat(successor.terminals).containsExactly("complete"));
        assertThat(successor.emitted).containsExactly("a");
    }

    @Test
    void hungServerFailsTheStreamAndKeepsNeitherKeysNorLeases() throws IOException {
        try (RedisProxy proxy = new RedisProxy(redis);
                RedisLink link = new RedisLink(redis.ports(), proxy.ports())) {
            RedisSharedSet<String> patient = link.strings().build();
            await(patient.size());
            proxy.holdReplies();
            assertTimesOut(newOnes(impatient(link), numbers(100)));
            assertTimesOut(processA(impatient(link)));
            proxy.passReplies();
            assertThat(await(patient.size())).isZero();
            assertThat(redis.keys("*:receipt:*")).isNotEmpty();
            assertThat(redis.keys("*:lease:*")).isEmpty();
        }
    }

    @Test
    void cancelBeforeTheAnswerUndoesWhatTheServerDid() throws IOException {
        try (RedisProxy proxy = new RedisProxy(redis);
                RedisLink link = new RedisLink(redis.ports(), proxy.ports())) {
            RedisSharedSet<String> slow = link.strings().build();
            proxy.holdReplies();
            Disposable both = Disposables.composite(
                    newOnes(slow, numbers(100)).subscribe(), processA(slow).subscribe());
            eventually(() -> assertThat(await(set.size())).isEqualTo(100));
            eventually(() -> assertThat(redis.keys("*:lease:*")).hasSize(1));
            both.dispose();
            eventually(() -> assertThat(await(set.size())).isZero());
            eventually(() -> assertThat(redis.keys("*:lease:*")).isEmpty());
        }
    }

    @Test
    void fullServerFailsInsertsAndClaimsButStillAnswersAndRemoves() {
        await(set.insert("old"));
        redis.configure("maxmemory", "1");
        try {
            for (Flux<String> stream : List.of(newOnes(set, numbers(100)), processA(set))) {
                StepVerifier.create(stream)
                        .verifyErrorSatisfies(error -> assertThat(error).hasMessageContaining("OOM"));
            }
            assertThat(await(set.size())).isEqualTo(1);
            assertThat(await(set.insert("old"))).isFalse();
            assertThat(await(set.remove("old"))).isTrue();
        } finally {
            redis.configure("maxmemory", "0");
        }
    }
}
