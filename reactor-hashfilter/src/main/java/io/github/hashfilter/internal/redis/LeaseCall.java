package io.github.hashfilter.internal.redis;

import io.github.hashfilter.internal.redis.ShardKeys.Entry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import reactor.core.publisher.Mono;

/**
 * One script call's share of a {@link Lease}, which the server grants whole or not at all. Claims and {@link #giveBack}
 * come one after another, but a renewal or a release may come at any time, and acts on the state that it finds.
 */
final class LeaseCall {
    /** Until a grant, all the call's keys, since any may be leased by an answer still to come. Then, those leased. */
    private record State(String owner, List<ShardKeys> keys, boolean granted) {}

    private final ScriptRunner runner;
    private final byte[] millis;
    private final List<ShardKeys> allKeys;
    private volatile State state;

    LeaseCall(ScriptRunner runner, List<ShardKeys> keys, Duration length) {
        this.runner = runner;
        this.millis = KeyLayout.ascii(length.toMillis());
        this.allKeys = keys;
        this.state = unclaimed(runner, keys);
    }

    private static State unclaimed(ScriptRunner runner, List<ShardKeys> keys) {
        return new State(runner.newToken(), keys, false);
    }

    /** Asks once. */
    Mono<Void> claim() {
        return run("claim")
                .filter(answer -> !answer.equals("busy"))
                .doOnNext(digits -> state = new State(state.owner, leased(digits), true))
                .then();
    }

    private List<ShardKeys> leased(String digits) {
        ScriptRunner.checkDigits(
                digits, allKeys.stream().mapToInt(keys -> keys.entries().size()).sum());
        List<ShardKeys> leased = new ArrayList<>();
        int digit = 0;
        for (ShardKeys keys : allKeys) {
            List<Entry> entries = new ArrayList<>();
            for (Entry entry : keys.entries()) {
                if (digits.charAt(digit++) == '1') {
                    entries.add(entry);
                }
            }
            if (!entries.isEmpty()) {
                leased.add(new ShardKeys(keys.shard(), entries));
            }
        }
        return leased;
    }

    boolean isGranted() {
        return state.granted;
    }

    /** After a grant, visits the positions of the keys that are leased. */
    void forEachLeased(IntConsumer action) {
        state.keys.forEach(keys -> keys.entries().forEach(entry -> action.accept(entry.position())));
    }

    /** Undoes a grant. The next claim has a new owner, so that no stray copy of this release can end it. */
    Mono<Void> giveBack() {
        return isGranted() ? release().then(Mono.fromRunnable(() -> state = unclaimed(runner, allKeys))) : Mono.empty();
    }

    Mono<?> renew() {
        return isGranted() ? run("renew") : Mono.empty();
    }

    Mono<?> confirm() {
        return run("confirm");
    }

    Mono<?> release() {
        return run("release");
    }

    private Mono<String> run(String step) {
        State current = state;
        if (current.keys.isEmpty()) {
            return Mono.empty();
        }
        List<byte[]> redisKeys = new ArrayList<>();
        List<byte[]> arguments =
                new ArrayList<>(List.of(KeyLayout.ascii(step), KeyLayout.ascii(current.owner), millis, runner.keyLife));
        for (ShardKeys keys : current.keys) {
            arguments.add(KeyLayout.ascii(keys.entries().size()));
            redisKeys.add(runner.layout.shard(keys.shard()));
            keys.entries().forEach(entry -> redisKeys.add(runner.layout.lease(keys.shard(), entry.key())));
        }
        return runner.run(Script.LEASE, redisKeys.toArray(byte[][]::new), arguments.toArray(byte[][]::new));
    }
}
