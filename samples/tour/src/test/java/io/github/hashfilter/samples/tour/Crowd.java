package io.github.hashfilter.samples.tour;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * Many virtual threads, and a callback in which they wait for each other. If it pins them, they never all get there.
 */
final class Crowd {
    static final int SIZE = 64;

    private static volatile Crowd latest = new Crowd("nothing");

    private final String place;
    private final CountDownLatch absent = new CountDownLatch(SIZE);

    interface Member {
        void run(int number) throws Exception;
    }

    private Crowd(String place) {
        this.place = place;
    }

    static Crowd meetingIn(String place) {
        Crowd crowd = new Crowd(place);
        latest = crowd;
        return crowd;
    }

    static String progress() {
        return SIZE - latest.absent.getCount() + " threads reached " + latest.place;
    }

    /** Blocks until the whole crowd has called it. */
    void meet() {
        absent.countDown();
        try {
            absent.await();
        } catch (InterruptedException interrupt) {
            throw new IllegalStateException(interrupt);
        }
    }

    <T> T meetAndReturn(T value) {
        meet();
        return value;
    }

    /** Runs each member on a virtual thread, and waits until all have met and ended. */
    void run(Member member) {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        AtomicInteger running = new AtomicInteger(SIZE);
        IntStream.range(0, SIZE)
                .forEach(number -> Thread.startVirtualThread(() -> {
                    try {
                        member.run(number);
                        if (running.decrementAndGet() == 0) {
                            ended.complete(null);
                        }
                    } catch (Throwable failure) {
                        ended.completeExceptionally(failure);
                    }
                }));
        ended.join();
        if (absent.getCount() > 0) {
            throw new AssertionError("Only " + progress());
        }
    }
}
