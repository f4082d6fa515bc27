package io.github.hashfilter.samples.tour;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.fiber.Simulation;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** An order is delivered twice. A simulation finds the order of events in which "contains, then add" charges twice. */
public final class CaughtRace {
    /** Runs an order's charge, unless it has run. */
    private interface Guard extends BiFunction<String, Mono<Integer>, Mono<?>> {}

    public static void main(String[] args) {
        explore("contains, then add", CaughtRace::byHand);
        explore("runOnce", CaughtRace::withRunOnce);
    }

    private static Guard byHand() {
        Set<String> charged = ConcurrentHashMap.newKeySet();
        return (order, charge) -> charged.contains(order) ? Mono.empty() : charge.doOnNext(count -> charged.add(order));
    }

    private static Guard withRunOnce() {
        HashFilter<String> orders = HashFilter.on(StringHashSet.withCapacity(16));
        return (order, charge) -> orders.runOnce(order, same -> charge);
    }

    private static void explore(String name, Supplier<Guard> guards) {
        try {
            Simulation.explore(100, () -> deliverTwice(guards.get()));
            System.out.println(name + ": 100 runs passed");
        } catch (AssertionError race) {
            System.out.println(name + ": " + race.getMessage());
        }
    }

    private static Mono<Void> deliverTwice(Guard guard) {
        AtomicInteger charges = new AtomicInteger();
        Mono<Integer> charge = Mono.fromCallable(charges::incrementAndGet).subscribeOn(Schedulers.boundedElastic());
        Mono<?> delivery =
                Mono.just("order-1").publishOn(Schedulers.parallel()).flatMap(order -> guard.apply(order, charge));
        return Mono.when(delivery, delivery).doOnSuccess(done -> {
            if (charges.get() != 1) {
                throw new IllegalStateException("charged " + charges + " times");
            }
        });
    }

    private CaughtRace() {}
}
