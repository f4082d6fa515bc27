package io.github.hashfilter.internal.postgres;

import io.r2dbc.spi.ConnectionFactory;
import java.time.Duration;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import reactor.core.publisher.Mono;

/**
 * What all the sets on one factory have seen of it. R2DBC does not say why a connection is slow to come, and this tells
 * a pool that is busy from a server that is silent.
 */
final class Activity {
    private static final Map<ConnectionFactory, Activity> OF_FACTORY = new WeakHashMap<>();

    /** Claims whose work is running. */
    final AtomicInteger claims = new AtomicInteger();

    final AtomicLong replies = new AtomicLong();

    static Activity of(ConnectionFactory factory) {
        synchronized (OF_FACTORY) {
            return OF_FACTORY.computeIfAbsent(factory, unknown -> new Activity());
        }
    }

    /** Completes after the first whole period from now in which no claim is held and no reply comes. */
    Mono<Void> silence(Duration period) {
        return Mono.defer(() -> {
                    long before = replies.get();
                    return Mono.delay(period).map(tick -> claims.get() == 0 && replies.get() == before);
                })
                .repeat()
                .any(silent -> silent)
                .then();
    }
}
