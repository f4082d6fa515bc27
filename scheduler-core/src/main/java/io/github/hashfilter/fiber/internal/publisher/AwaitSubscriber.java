package io.github.hashfilter.fiber.internal.publisher;

import io.github.hashfilter.channel.spi.Parker;
import io.github.hashfilter.fiber.internal.waiting.Waits;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.core.publisher.SignalType;

/** One call of {@code Fiber.await}. */
public final class AwaitSubscriber<T> extends BaseSubscriber<T> {
    private final Parker parker;
    private final AtomicReference<@Nullable T> value = new AtomicReference<>();
    /** Written before the waiter's last look at the value; the value's giver does the reverse. */
    private volatile boolean abandoned;

    private volatile @Nullable Throwable error;
    private volatile boolean ended;

    public AwaitSubscriber(Parker parker) {
        this.parker = parker;
    }

    public @Nullable T await(Mono<T> mono) throws InterruptedException {
        mono.subscribe(this);
        try {
            Waits.parkUntil(() -> ended, parker, "Fiber.await", Parker.FOREVER);
        } catch (InterruptedException interrupt) {
            cancel();
            abandoned = true;
            T caught = value.getAndSet(null);
            if (caught == null) {
                throw interrupt;
            }
            // The value may be an item that has left its channel: keep it, and let the next wait throw.
            Thread.currentThread().interrupt();
            return caught;
        }
        Throwable failure = error;
        if (failure != null) {
            throw Exceptions.propagate(failure);
        }
        return value.get();
    }

    @Override
    protected void hookOnNext(T next) {
        value.set(next);
        if (abandoned && value.getAndSet(null) != null) {
            Operators.onNextDropped(next, currentContext());
        }
    }

    @Override
    protected void hookOnError(Throwable failure) {
        error = failure;
    }

    @Override
    protected void hookFinally(SignalType type) {
        ended = true;
        parker.unpark();
    }
}
