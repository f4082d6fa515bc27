package io.github.hashfilter.samples.webflux;

import java.time.Duration;
import reactor.core.publisher.Mono;

/** A stock that each instance keeps for itself. */
final class MemoryWarehouse implements Warehouse {
    private int stock = FIRST_STOCK;

    @Override
    public Mono<Integer> reserve(int quantity) {
        return Mono.delay(Duration.ofMillis(100)).map(tick -> take(quantity));
    }

    private synchronized int take(int quantity) {
        if (quantity > stock) {
            throw Warehouse.tooFew(stock);
        }
        stock -= quantity;
        return stock;
    }
}
