package io.github.hashfilter.samples.webflux;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.micrometer.HashFilterMetrics;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.annotation.PreDestroy;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** {@code POST /orders}: an {@code Idempotency-Key} is used up only by an order that succeeds. */
@RestController
final class Orders {
    private static final Logger LOG = LoggerFactory.getLogger(Orders.class);
    private static final int MAX_KEY_LENGTH = 256;

    record Order(int quantity) {}

    record Receipt(String result) {}

    private final HashFilter<String> keys;
    private final Warehouse warehouse;
    private final int maxOrders;
    private final Semaphore slots;

    Orders(SharedSet<String> orderKeys, Warehouse warehouse, Settings settings, MeterRegistry meters) {
        this.keys = HashFilter.on(orderKeys);
        this.warehouse = warehouse;
        this.maxOrders = settings.maxOrders();
        this.slots = new Semaphore(maxOrders);
        HashFilterMetrics.ofFilter("orders", keys).bindTo(meters);
    }

    @PostMapping("/orders")
    Mono<ResponseEntity<Receipt>> place(@RequestHeader("Idempotency-Key") String key, @RequestBody Order order) {
        if (key.isEmpty() || key.length() > MAX_KEY_LENGTH) {
            throw new ResponseStatusException(
                    HttpStatus.BAD_REQUEST, "Idempotency-Key must have 1 to " + MAX_KEY_LENGTH + " characters");
        }
        if (order.quantity() < 1) {
            throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "quantity must be at least 1");
        }
        if (!slots.tryAcquire()) {
            throw new ResponseStatusException(HttpStatus.TOO_MANY_REQUESTS, "too many orders at once");
        }
        Mono<ResponseEntity<Receipt>> outcome = keys.runOnce(key, claimed -> warehouse.reserve(order.quantity()))
                .map(left -> ResponseEntity.status(HttpStatus.CREATED).body(new Receipt("placed; " + left + " left")))
                .defaultIfEmpty(ResponseEntity.ok(new Receipt("already placed")))
                .onErrorMap(cause -> !(cause instanceof ResponseStatusException), Orders::unavailable)
                .doOnTerminate(slots::release);
        // A client that leaves must not cancel the order: that would free a key whose work may be done.
        return Mono.fromFuture(outcome.toFuture(), true);
    }

    /** Waits for the orders of clients that left. */
    @PreDestroy
    void drain() throws InterruptedException {
        if (!slots.tryAcquire(maxOrders, 10, TimeUnit.SECONDS)) {
            LOG.warn("Stopping with orders unfinished");
        }
    }

    private static ResponseStatusException unavailable(Throwable cause) {
        // Writing a log may block, and this is an event loop.
        Schedulers.boundedElastic().schedule(() -> LOG.warn("An order failed: {}", cause.toString()));
        return new ResponseStatusException(HttpStatus.SERVICE_UNAVAILABLE, "the order's outcome is unknown", cause);
    }
}
