package io.github.hashfilter.internal.redis;

import io.github.hashfilter.SharedSet;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * A claim on one key or many: for each, a Redis key that names its owner and expires unless renewed. It is asking, then
 * held, then ended; a cancel or an error ends it at any point.
 *
 * <p>All its calls are sent at once. If one is refused, it keeps the grants before that one, gives back those after,
 * and asks again for that one alone, at growing intervals. So it waits only for keys that come after all that it holds,
 * in the {@link Partition}'s order, and claims cannot deadlock. What it keeps only grows, so they cannot livelock.
 *
 * <p>A question may have been granted though its answer never came, so a cancel or an error sends a release. That can
 * overtake a question that is retried or redirected, so one that is answered after the end is released again. A sink
 * may drop a value that races a cancel, but it then runs its cancel callback, which ends the claim in either order.
 */
public final class Lease implements SharedSet.BatchClaim {
    private static final long FIRST_PAUSE_MILLIS = 5;
    private static final long MAX_PAUSE_MILLIS = 200;
    private static final int RENEWALS_PER_LEASE = 3;

    private final List<LeaseCall> calls;
    /** Positions in the caller's list. Filled before the claim is emitted. */
    private final BitSet held = new BitSet();
    /** Disposed when the claim has ended. */
    private final Disposable.Swap renewals = Disposables.swap();

    private Lease(ScriptRunner runner, List<byte[]> keys, Duration length) {
        this.calls = new Partition(keys, runner.clustered)
                .calls.stream()
                        .map(share -> new LeaseCall(runner, share, length))
                        .toList();
    }

    /** Empty if every key is in the set. */
    public static Mono<SharedSet.BatchClaim> acquire(ScriptRunner runner, List<byte[]> keys, Duration length) {
        return Mono.<SharedSet.BatchClaim>create(sink -> {
                    Lease lease = new Lease(runner, keys, length);
                    sink.onCancel(lease::abandon);
                    lease.renewEvery(length.dividedBy(RENEWALS_PER_LEASE));
                    // A cancel does not reach this subscription, which must see the answers that come late.
                    lease.claim(lease.calls).subscribe(null, error -> lease.fail(sink, error), () -> lease.emit(sink));
                })
                .doOnDiscard(Lease.class, Lease::abandon);
    }

    /** Completes when they are all granted, or the claim has ended. */
    private Mono<Void> claim(List<LeaseCall> wanted) {
        return ScriptRunner.sendAll(wanted, this::ask).then(Mono.defer(() -> {
            for (int i = 0; i < wanted.size() && !hasEnded(); i++) {
                if (!wanted.get(i).isGranted()) {
                    List<LeaseCall> later = wanted.subList(i + 1, wanted.size());
                    return ScriptRunner.sendAll(later, LeaseCall::giveBack)
                            .then(poll(wanted.get(i)))
                            .then(claim(later));
                }
            }
            return Mono.empty();
        }));
    }

    private Mono<Void> poll(LeaseCall call) {
        long[] pauseMillis = {FIRST_PAUSE_MILLIS};
        return Mono.defer(() -> Mono.delay(Duration.ofMillis(pauseMillis[0])))
                .doOnNext(tick -> pauseMillis[0] = Math.min(2 * pauseMillis[0], MAX_PAUSE_MILLIS))
                .then(ask(call))
                .repeat(() -> !call.isGranted() && !hasEnded())
                .then();
    }

    private Mono<Void> ask(LeaseCall call) {
        return Mono.defer(() -> hasEnded()
                ? Mono.empty()
                : call.claim().doOnTerminate(() -> {
                    if (hasEnded()) {
                        call.release().onErrorComplete().subscribe();
                    }
                }));
    }

    private void emit(MonoSink<SharedSet.BatchClaim> sink) {
        if (hasEnded()) {
            return;
        }
        calls.forEach(call -> call.forEachLeased(held::set));
        if (held.isEmpty()) {
            renewals.dispose();
            sink.success();
        } else {
            sink.success(this);
        }
    }

    private void fail(MonoSink<SharedSet.BatchClaim> sink, Throwable error) {
        if (!hasEnded()) {
            abandon();
            sink.error(error);
        }
    }

    /** One that fails is no reason to stop: the next may come in time, and the work's outcome decides either way. */
    private void renewEvery(Duration period) {
        renewals.update(Flux.interval(period)
                .onBackpressureDrop()
                .flatMap(tick -> ScriptRunner.sendAll(calls, LeaseCall::renew).onErrorComplete(), RENEWALS_PER_LEASE)
                .subscribe());
    }

    private boolean hasEnded() {
        return renewals.isDisposed();
    }

    @Override
    public boolean holds(int position) {
        return held.get(position);
    }

    @Override
    public Mono<Void> confirm() {
        return end(LeaseCall::confirm).doOnError(error -> abandon());
    }

    @Override
    public Mono<Void> release() {
        return end(LeaseCall::release);
    }

    /** If this fails too, the leases run out by themselves. */
    private void abandon() {
        release().onErrorComplete().subscribe();
    }

    private Mono<Void> end(Function<LeaseCall, Mono<?>> how) {
        return ScriptRunner.sendAll(calls, how).doFirst(renewals::dispose);
    }
}
