package io.github.hashfilter.internal.claim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.api.Test;

/** Every interleaving must end with each key done once, no claimant left waiting, and no key left locked. */
class ClaimTableLincheckTest {
    private static final int INTERLEAVINGS = 150;

    @Test
    void batchesInOppositeOrders() {
        Lincheck.runConcurrentTest(INTERLEAVINGS, () -> {
            Scene scene = new Scene();
            race(() -> scene.process(List.of(1, 2), true), () -> scene.process(List.of(2, 1), true));
            assertEquals(2, scene.ended.get());
            assertEquals(2, scene.confirmed.get());
        });
    }

    @Test
    void releaseAgainstAWaiterAndACancel() {
        Lincheck.runConcurrentTest(INTERLEAVINGS, () -> {
            Scene scene = new Scene();
            race(() -> scene.process(List.of(1), false), () -> {
                ClaimSubscription[] waiting = new ClaimSubscription[1];
                scene.claims
                        .claim(1)
                        .doOnSubscribe(subscription -> waiting[0] = (ClaimSubscription) subscription)
                        .subscribe(KeyClaim::release);
                waiting[0].cancel();
                scene.process(List.of(1), true);
            });
            assertEquals(2, scene.ended.get());
            assertEquals(1, scene.confirmed.get());
        });
    }

    private static void race(Runnable first, Runnable second) {
        List<Thread> threads = List.of(new Thread(first), new Thread(second));
        threads.forEach(Thread::start);
        try {
            for (Thread thread : threads) {
                thread.join();
            }
        } catch (InterruptedException interrupt) {
            throw new IllegalStateException(interrupt);
        }
    }

    private static final class Scene {
        final ClaimTable<Integer> claims = new ObjectClaimTable<>(ConcurrentHashMap.newKeySet());
        final AtomicInteger confirmed = new AtomicInteger();
        final AtomicInteger ended = new AtomicInteger();

        void process(List<Integer> keys, boolean succeeds) {
            claims.claimAll(keys)
                    .subscribe(
                            claim -> {
                                if (succeeds) {
                                    for (int position = 0; position < keys.size(); position++) {
                                        confirmed.addAndGet(claim.holds(position) ? 1 : 0);
                                    }
                                    claim.confirm();
                                } else {
                                    claim.release();
                                }
                            },
                            null,
                            ended::incrementAndGet);
        }
    }
}
