package io.github.hashfilter.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** A subscriber that records what an operator took and where it went. It requests nothing by itself. */
public class Ledger implements CoreSubscriber<Object> {
    /** Mutation testing shortens it, since a test that fails costs far less there than one that hangs. */
    public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience.seconds", 10));

    public final Queue<Object> taken = new ConcurrentLinkedQueue<>();
    public final Queue<Object> emitted = new ConcurrentLinkedQueue<>();
    public final Queue<Object> rejected = new ConcurrentLinkedQueue<>();
    public final Queue<Object> discarded = new ConcurrentLinkedQueue<>();
    /** Each error, or "complete". */
    public final Queue<Object> terminals = new ConcurrentLinkedQueue<>();

    public final AtomicLong demanded = new AtomicLong();
    public final AtomicLong requestedUpstream = new AtomicLong();
    public volatile boolean overRequested;
    public volatile Subscription subscription;

    private final long initialDemand;

    public Ledger(long initialDemand) {
        this.initialDemand = initialDemand;
    }

    /** Records what leaves the source, and leaves out what the source itself discards. Fusion still works. */
    public <T> Flux<T> watch(Flux<T> source) {
        return source.contextWrite(context -> Operators.enableOnDiscard(context, ignored -> {}))
                .doOnNext(item -> taken.addAll(item instanceof List<?> rows ? rows : List.of(item)))
                .doOnRequest(this::onUpstreamRequest);
    }

    private void onUpstreamRequest(long n) {
        if (requestedUpstream.accumulateAndGet(n, Operators::addCap) - rejected.size() > demanded.get()) {
            overRequested = true;
        }
    }

    public void request(long n) {
        demanded.accumulateAndGet(n, Operators::addCap);
        subscription.request(n);
    }

    @Override
    public void onSubscribe(Subscription given) {
        subscription = given;
        if (initialDemand > 0) {
            request(initialDemand);
        }
    }

    @Override
    public void onNext(Object item) {
        emitted.add(item);
    }

    @Override
    public void onError(Throwable error) {
        terminals.add(error);
    }

    @Override
    public void onComplete() {
        terminals.add("complete");
    }

    @Override
    public Context currentContext() {
        return Operators.enableOnDiscard(Context.empty(), discarded::add);
    }

    /** Each row taken is among those handed on, rejected or discarded, once. */
    public void assertBalanced(Collection<?> handedOn) {
        List<Object> placed = new ArrayList<>(handedOn);
        placed.addAll(rejected);
        placed.addAll(discarded);
        assertThat(placed).containsExactlyInAnyOrderElementsOf(List.copyOf(taken));
    }

    /** For what no signal announces, such as the clean-up that another thread does after a cancel. */
    public static void eventually(Runnable assertions) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (true) {
            try {
                assertions.run();
                return;
            } catch (AssertionError notYet) {
                yieldOrFail(deadline, notYet);
            }
        }
    }

    /** Returns sooner after the change than {@link #eventually} does. */
    public static void spinUntil(BooleanSupplier condition) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        AssertionError stalled = new AssertionError("The stream stalled");
        while (!condition.getAsBoolean()) {
            yieldOrFail(deadline, stalled);
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only frees the core; no outcome depends on it.
    private static void yieldOrFail(long deadline, AssertionError failure) {
        if (System.nanoTime() - deadline > 0) {
            throw failure;
        }
        Thread.yield();
    }

    public static void await(CountDownLatch latch) {
        try {
            assertThat(latch.await(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                    .as("latch opened")
                    .isTrue();
        } catch (InterruptedException interrupted) {
            throw new IllegalStateException(interrupted);
        }
    }
}
