package io.github.hashfilter.internal.claim;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Operators;

/**
 * Acquires a {@link LocalClaim} for one subscriber, waiting for as many keys as it must. A claim that races a cancel is
 * either released here or emitted, and never dropped.
 */
final class ClaimSubscription implements Subscription {
    private final KeyLocks locks;
    private final Supplier<LocalClaim> newClaim;
    private final CoreSubscriber<? super KeyClaim> claimant;
    private final AtomicBoolean requested = new AtomicBoolean();
    private volatile boolean cancelled;
    /** Written before {@code cancelled} is read, and a cancel does the reverse, so one of them leaves the queue. */
    private volatile Runnable leaveQueue = () -> {};

    ClaimSubscription(KeyLocks locks, Supplier<LocalClaim> newClaim, CoreSubscriber<? super KeyClaim> claimant) {
        this.locks = locks;
        this.newClaim = newClaim;
        this.claimant = claimant;
    }

    @Override
    public void request(long n) {
        if (Operators.validate(n) && !requested.getAndSet(true) && !cancelled) {
            LocalClaim claim;
            try {
                claim = newClaim.get();
            } catch (Throwable failure) {
                claimant.onError(failure);
                return;
            }
            acquire(claim);
        }
    }

    private void acquire(LocalClaim claim) {
        if (cancelled) {
            claim.unlockAll();
            return;
        }
        AbsentKey busy;
        try {
            busy = claim.tryAcquire();
        } catch (Throwable failure) {
            claimant.onError(failure);
            return;
        }
        if (busy != null) {
            await(claim, busy);
            return;
        }
        if (claim.holdsAny()) {
            claimant.onNext(claim);
        }
        claimant.onComplete();
    }

    private void await(LocalClaim claim, AbsentKey busy) {
        KeyLocks.Waiter waiter = new KeyLocks.Waiter(claim, () -> onLocked(claim, busy));
        KeyLocks.WaitQueue queue = locks.enqueue(busy, waiter);
        leaveQueue = () -> queue.remove(waiter);
        if (cancelled) {
            queue.remove(waiter);
        }
        queue.serve();
    }

    private void onLocked(LocalClaim claim, AbsentKey key) {
        key.locked = true;
        try {
            acquire(claim);
        } catch (Throwable claimantFault) {
            // It is no fault of whoever serves the queue, nor of those next in it.
            Operators.onErrorDropped(claimantFault, claimant.currentContext());
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
        leaveQueue.run();
    }
}
