package io.github.hashfilter.fiber;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Seeded trees of scopes, whose tasks fail or are cancelled at any point. */
@Timeout(60)
class ScopeRaceTest {
    @Test
    void onAllCores() throws Exception {
        for (int seed = 0; seed < 1_500; seed++) {
            new Tree().check(FiberScheduler.builder(), false, seed);
        }
    }

    @Test
    void inShuffledOrders() throws Exception {
        for (int seed = 0; seed < 300; seed++) {
            new Tree().check(FiberScheduler.builder().shuffle(seed), true, seed);
        }
    }

    private static final class Tree {
        final Queue<Throwable> thrown = new ConcurrentLinkedQueue<>();
        final Queue<Throwable> heard = new ConcurrentLinkedQueue<>();
        final Queue<String> faults = new ConcurrentLinkedQueue<>();

        void check(FiberScheduler.Builder builder, boolean stepped, int seed) throws Exception {
            builder.onError(error -> faults.add("reported " + error));
            boolean cancels = seed % 2 == 0;
            try (FiberScheduler scheduler = stepped ? builder.stepped() : builder.parallel()) {
                TaskHandle owner = scheduler.spawn(() -> {
                    boolean interrupted = false;
                    try {
                        grow(new SplittableRandom(seed), 3);
                    } catch (InterruptedException interrupt) {
                        interrupted = true;
                    } catch (IOException failure) {
                        hear(failure);
                    }
                    if (!cancels && (interrupted || Thread.interrupted())) {
                        faults.add("a scope's own interrupt got out");
                    }
                    // Only the cancel ends this, so the run would never end if a scope had swallowed it.
                    if (cancels && !interrupted) {
                        Fixtures.waitForever();
                    }
                });
                if (cancels) {
                    scheduler.spawn(() -> {
                        dawdle(seed % 23);
                        owner.cancel();
                    });
                }
                scheduler.run(Fixtures.PATIENCE);
            }
            assertThat(faults).as("seed %d", seed).isEmpty();
            assertThat(heard).as("seed %d", seed).containsExactlyInAnyOrderElementsOf(thrown);
        }

        void hear(Throwable failure) {
            heard.add(failure);
            List.of(failure.getSuppressed()).forEach(this::hear);
        }

        Void grow(SplittableRandom chance, int depth) throws Exception {
            dawdle(chance.nextInt(3));
            if (depth > 0) {
                openScope(chance, depth - 1);
            }
            if (chance.nextInt(12) == 0) {
                IOException failure = new IOException();
                thrown.add(failure);
                throw failure;
            }
            return null;
        }

        void openScope(SplittableRandom chance, int depth) throws Exception {
            Queue<TaskHandle> forks = new ConcurrentLinkedQueue<>();
            try {
                Fiber.scope(scope -> {
                    for (int i = chance.nextInt(3); i > 0; i--) {
                        SplittableRandom own = chance.split();
                        forks.add(scope.fork(() -> grow(own, depth)).handle());
                    }
                    return grow(chance, depth);
                });
            } finally {
                if (!forks.stream().allMatch(TaskHandle::isFinished)) {
                    faults.add("a fork outlived its scope");
                }
            }
        }

        static void dawdle(int yields) throws InterruptedException {
            for (int i = 0; i < yields; i++) {
                Fiber.yield();
            }
        }
    }
}
