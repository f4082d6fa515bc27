package io.github.hashfilter.internal.redis;

import io.github.hashfilter.SharedSet;
import java.time.Duration;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * A claim on one key: a Redis key that names its owner and expires unless renewed. While another owner holds it, this
 * one asks again at growing intervals.
 *
 * <p>A question may have been granted though its answer never came, so a cancel or an error sends a release. That can
 * overtake a question that is retried or redirected, so a grant that comes after the end is released again. A sink may
 * drop a value that races a cancel, but it then runs its cancel callback, which ends the renewals in either order.
 */
public final class Lease implements SharedSet.Claim {
    private static final long FIRST_PAUSE_MILLIS = 5;
    private static final long MAX_PAUSE_MILLIS = 200;
    private static final int RENEWALS_PER_LEASE = 3;

    private final ScriptRunner runner;
    private final Duration length;
    private final byte[] key;
    private final byte[] owner;
    private final byte[][] redisKeys;
    /** The renewals, once there are any. Disposed when the claim has ended. */
    private final Disposable.Swap activity = Disposables.swap();

    private Lease(ScriptRunner runner, byte[] key, Duration length) {
        int shard = KeyLayout.shardOf(key);
        this.runner = runner;
        this.length = length;
        this.key = key;
        this.owner = KeyLayout.ascii(runner.newToken());
        this.redisKeys = new byte[][] {runner.layout.lease(shard, key), runner.layout.shard(shard)};
    }

    public static Mono<SharedSet.Claim> acquire(ScriptRunner runner, byte[] key, Duration length) {
        return Mono.<SharedSet.Claim>create(sink -> {
                    Lease lease = new Lease(runner, key, length);
                    sink.onCancel(lease::abandon);
                    lease.ask(sink, FIRST_PAUSE_MILLIS);
                })
                .doOnDiscard(Lease.class, Lease::abandon);
    }

    private void ask(MonoSink<SharedSet.Claim> sink, long pauseMillis) {
        if (!activity.isDisposed()) {
            step("claim").subscribe(state -> onAnswer(state, sink, pauseMillis), error -> fail(sink, error));
        }
    }

    private void fail(MonoSink<SharedSet.Claim> sink, Throwable error) {
        boolean awaited = !activity.isDisposed();
        abandon();
        if (awaited) {
            sink.error(error);
        }
    }

    private void onAnswer(String state, MonoSink<SharedSet.Claim> sink, long pauseMillis) {
        switch (state) {
            case "member" -> sink.success();
            case "busy" ->
                Mono.delay(Duration.ofMillis(pauseMillis))
                        .subscribe(tick -> ask(sink, Math.min(2 * pauseMillis, MAX_PAUSE_MILLIS)), sink::error);
            case "held" -> {
                if (activity.update(renewals())) {
                    sink.success(this);
                } else {
                    abandon();
                }
            }
            default -> fail(sink, new IllegalStateException("Redis answered a claim with: " + state));
        }
    }

    /** One that fails is no reason to stop: the next may come in time, and the handler's outcome decides either way. */
    private Disposable renewals() {
        return Flux.interval(length.dividedBy(RENEWALS_PER_LEASE))
                .onBackpressureDrop()
                .flatMap(tick -> step("renew").onErrorComplete(), RENEWALS_PER_LEASE)
                .subscribe();
    }

    @Override
    public Mono<Void> confirm() {
        return end("confirm").doOnError(error -> abandon());
    }

    @Override
    public Mono<Void> release() {
        return end("release");
    }

    /** If this fails too, the lease runs out by itself. */
    private void abandon() {
        release().onErrorComplete().subscribe();
    }

    private Mono<Void> end(String how) {
        return Mono.defer(() -> {
            activity.dispose();
            return step(how).then().contextWrite(ScriptRunner::hideDiscards);
        });
    }

    private Mono<String> step(String step) {
        return runner.run(
                Script.LEASE,
                redisKeys,
                KeyLayout.ascii(step),
                owner,
                KeyLayout.ascii(length.toMillis()),
                runner.keyLife,
                key);
    }
}
