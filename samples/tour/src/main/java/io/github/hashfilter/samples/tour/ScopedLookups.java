package io.github.hashfilter.samples.tour;

import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.Fork;
import java.io.IOException;
import java.time.Duration;

/** A scope asks two shops at once. When one of them fails, the other's lookup is cancelled before the scope ends. */
public final class ScopedLookups {
    public static void main(String[] args) throws InterruptedException {
        try (FiberScheduler scheduler = FiberScheduler.builder().virtualTime().stepped()) {
            scheduler.spawn(() -> {
                System.out.println("tea costs " + bestPrice("tea"));
                try {
                    bestPrice("saffron");
                } catch (IOException failure) {
                    System.out.println("the scope threw: " + failure.getMessage());
                }
            });
            scheduler.run();
        }
    }

    private static int bestPrice(String item) throws Exception {
        return Fiber.scope(scope -> {
            Fork<Integer> near = scope.fork(() -> askNearShop(item));
            Fork<Integer> far = scope.fork(() -> askFarShop(item));
            return Math.min(near.join(), far.join());
        });
    }

    private static int askNearShop(String item) throws InterruptedException, IOException {
        Fiber.delay(Duration.ofSeconds(1));
        if (!item.equals("tea")) {
            throw new IOException("the near shop has no " + item);
        }
        return 4;
    }

    private static int askFarShop(String item) throws InterruptedException {
        try {
            Fiber.delay(Duration.ofSeconds(5));
            return 3;
        } catch (InterruptedException cancel) {
            System.out.println("stopped asking the far shop for " + item);
            throw cancel;
        }
    }

    private ScopedLookups() {}
}
