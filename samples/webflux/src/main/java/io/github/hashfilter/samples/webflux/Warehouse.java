package io.github.hashfilter.samples.webflux;

import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;

/** The work behind an order, to replace with your own. It takes a while, may fail, and must not happen twice. */
interface Warehouse {
    int FIRST_STOCK = 100;

    /** Emits how many are left. */
    Mono<Integer> reserve(int quantity);

    static ResponseStatusException tooFew(int stock) {
        return new ResponseStatusException(HttpStatus.CONFLICT, "only " + stock + " in stock");
    }
}
