package io.github.hashfilter.samples.tour;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.Select;
import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.fiber.TaskHandle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** Runs the workloads of {@link TwoCarriersTest}, and prints how each ended. */
final class TwoCarriersProcess {
    private static final int ROUNDS = 100;

    private TwoCarriersProcess() {}

    /** Takes a folder, the seconds that each workload may take, and their names. */
    public static void main(String[] args) throws InterruptedException {
        for (String name : List.of(args).subList(2, args.length)) {
            FutureTask<Void> workload = new FutureTask<>(() -> {
                switch (name) {
                    case "channels" -> channels();
                    case "fibers" -> fibers();
                    case "sets" -> sets(Path.of(args[0]));
                    default -> monitor();
                }
                return null;
            });
            Thread.ofPlatform().daemon().start(workload);
            try {
                workload.get(Long.parseLong(args[1]), TimeUnit.SECONDS);
                System.out.println(name + " finished");
            } catch (ExecutionException failure) {
                failure.printStackTrace(System.out);
                return;
            } catch (TimeoutException late) {
                System.out.println(name + " starved: " + Crowd.progress());
                return;
            }
        }
    }

    /** The control. Each thread has a monitor of its own, so only pinning can hold the others up. */
    private static void monitor() {
        Crowd crowd = Crowd.meetingIn("its callback");
        crowd.run(number -> {
            Object own = new Object();
            synchronized (own) {
                crowd.meet();
            }
        });
    }

    private static void channels() {
        Channel<Integer> left = Channel.bounded(1);
        Channel<Integer> right = Channel.rendezvous();
        AtomicInteger sum = new AtomicInteger();
        Crowd selecting = Crowd.meetingIn("a clause of a select");
        selecting.run(number -> {
            Select select = number % 2 == 0
                    ? Select.of(left.onSend(1, selecting::meet), right.onSend(1, selecting::meet))
                    : Select.of(
                            left.onReceive(item -> sum.addAndGet(selecting.meetAndReturn(item))),
                            right.onReceive(item -> sum.addAndGet(selecting.meetAndReturn(item))));
            for (int i = 0; i < ROUNDS; i++) {
                select.await();
            }
        });
        assertThat(sum).hasValue(Crowd.SIZE / 2 * ROUNDS);

        Crowd sending = Crowd.meetingIn("the end of their sends and receives");
        sending.run(number -> {
            Channel<Integer> channel = number % 4 < 2 ? left : right;
            for (int i = 0; i < ROUNDS; i++) {
                if (number % 2 == 0) {
                    channel.send(1);
                } else {
                    sum.addAndGet(-channel.receive(Duration.ofDays(1)).value());
                }
            }
            sending.meet();
        });
        assertThat(sum).hasValue(0);

        Crowd delivering = Crowd.meetingIn("a channel's subscriber");
        delivering.run(number -> {
            Channel<Integer> own = Channel.bounded(1);
            own.asFlux().subscribe(item -> delivering.meet());
            own.send(number);
        });

        Crowd admitting = Crowd.meetingIn("the end of a sendAsync");
        admitting.run(number -> {
            Channel<Integer> own = Channel.bounded(1);
            own.send(number);
            own.sendAsync(number).subscribe(status -> admitting.meet());
            own.receive();
        });

        Crowd closing = Crowd.meetingIn("the end of a channel's flux");
        closing.run(number -> {
            Channel<Integer> own = Channel.bounded(1);
            own.asFlux().doOnComplete(closing::meet).subscribe();
            own.close();
        });
    }

    private static void fibers() {
        for (FiberScheduler mode : List.of(FiberScheduler.parallel(), FiberScheduler.cooperative())) {
            try (FiberScheduler fibers = mode) {
                fibersPassItemsAndBlock(fibers);
                fibersAreCancelled(fibers);
                workersSetAndCancelTimers(fibers);
            }
        }
    }

    private static void fibersPassItemsAndBlock(FiberScheduler fibers) {
        Channel<Integer> channel = Channel.bounded(1);
        Crowd crowd = Crowd.meetingIn("Fiber.blocking");
        crowd.run(number -> fibers.spawn(() -> {
                    for (int i = 0; i < ROUNDS / 10; i++) {
                        channel.send(number);
                        Fiber.yield();
                        channel.receive();
                        Fiber.delay(Duration.ofNanos(1));
                    }
                    Fiber.blocking(() -> crowd.meetAndReturn(number));
                })
                .join());
    }

    private static void fibersAreCancelled(FiberScheduler fibers) {
        Crowd crowd = Crowd.meetingIn("the clean-up of a cancelled fiber");
        crowd.run(number -> {
            CountDownLatch begun = new CountDownLatch(1);
            CountDownLatch cleanedUp = new CountDownLatch(1);
            TaskHandle sleeper = fibers.spawn(() -> {
                try {
                    begun.countDown();
                    Fiber.delay(Duration.ofDays(1));
                } catch (InterruptedException cancelled) {
                    Fiber.blocking(() -> crowd.meetAndReturn(number));
                    cleanedUp.countDown();
                }
            });
            begun.await();
            sleeper.cancel();
            cleanedUp.await();
        });
    }

    /** All contend for the lock of the clock's queue, with the clock's own thread. */
    private static void workersSetAndCancelTimers(FiberScheduler fibers) {
        Crowd crowd = Crowd.meetingIn("the end of their timers");
        crowd.run(number -> {
            Scheduler.Worker worker = fibers.createWorker();
            for (int i = 0; i < 10 * ROUNDS; i++) {
                worker.schedule(() -> {}, 50, TimeUnit.MICROSECONDS);
                worker.schedule(() -> {}, 1, TimeUnit.DAYS).dispose();
            }
            crowd.meet();
            worker.dispose();
        });
    }

    private static void sets(Path folder) throws IOException {
        AtomicReference<Crowd> inCodec = new AtomicReference<>();
        KeySet.Builder<String> builder = KeySet.builder(KeyCodec.<String>of(
                "meeting",
                key -> (inCodec.get() == null ? key : inCodec.get().meetAndReturn(key)).getBytes(UTF_8),
                bytes -> new String(bytes, UTF_8)));
        for (String kind : List.of("plain", "expiring")) {
            if (kind.equals("expiring")) {
                builder.expireAfterFirstSeen(Duration.ofDays(1));
            }
            useFromManyThreads(builder.build(), inCodec);
            try (DurableKeySet<String> set = builder.open(folder.resolve(kind))) {
                useFromManyThreads(set, inCodec);
                flushAndCompact(set, folder.resolve(kind));
            }
        }
        readAClockThatBlocks();
    }

    private static void useFromManyThreads(KeySet<String> set, AtomicReference<Crowd> inCodec) {
        inCodec.set(Crowd.meetingIn("the codec of an insert"));
        inCodec.get().run(number -> set.insert("one " + number));
        inCodec.set(Crowd.meetingIn("the codec of an insertAll"));
        inCodec.get()
                .run(number -> set.insertAll(List.of("all " + number)).answers().block());
        inCodec.set(null);

        Crowd keying = Crowd.meetingIn("a key function");
        keying.run(number -> filter(HashFilter.on(set, (Integer row) -> keying.meetAndReturn("row " + row))));
        Crowd rejecting = Crowd.meetingIn("onRejected");
        rejecting.run(number ->
                filter(HashFilter.on(set, (Integer row) -> "row " + row).onRejected(row -> rejecting.meet())));
        Crowd emitting = Crowd.meetingIn("a filter's subscriber");
        emitting.run(number -> Flux.just("own " + number)
                .transform(HashFilter.<String>on(set).filterNotInAndUpdateRowwise())
                .subscribe(row -> emitting.meet()));

        // Each thread holds the claim on one key while they meet. Then all want every key.
        AtomicInteger handled = new AtomicInteger();
        Crowd claiming = Crowd.meetingIn("a handler of processOnce");
        claiming.run(number -> Flux.range(number, Crowd.SIZE)
                .map(row -> "once " + row % Crowd.SIZE)
                .transform(HashFilter.<String>on(set)
                        .processOnce(key -> Mono.fromCallable(() -> claiming.meetAndReturn(handled.incrementAndGet()))))
                .blockLast());
        assertThat(handled).hasValue(Crowd.SIZE);
        assertThat(set.size()).isEqualTo(4 * Crowd.SIZE + ROUNDS);
    }

    private static void filter(HashFilter<Integer> filter) {
        Flux.range(0, ROUNDS)
                .transform(filter.readAhead(16).filterNotInAndUpdateRowwise())
                .blockLast();
    }

    private static void flushAndCompact(DurableKeySet<String> set, Path file) throws IOException {
        String padding = "x".repeat(1_000);
        Crowd crowd = Crowd.meetingIn("the end of their flushes");
        crowd.run(number -> {
            IntStream.range(0, 10).mapToObj(i -> number + padding + i).forEach(key -> {
                set.insert(key);
                set.remove(key);
            });
            set.flush();
            crowd.meet();
        });
        assertThat(Files.size(file)).as("the file, once compacted").isLessThan(Crowd.SIZE * 10L * padding.length());
    }

    private static void readAClockThatBlocks() {
        Crowd crowd = Crowd.meetingIn("a set's clock");
        KeySet<Long> set = KeySet.builder(KeyCodec.longs())
                .expireAfterLastSeen(Duration.ofDays(1))
                .clock(new Scheduler() {
                    @Override
                    public long now(TimeUnit unit) {
                        return crowd.meetAndReturn(0L);
                    }

                    @Override
                    public Disposable schedule(Runnable task) {
                        throw new UnsupportedOperationException();
                    }

                    @Override
                    public Worker createWorker() {
                        throw new UnsupportedOperationException();
                    }
                })
                .build();
        crowd.run(number -> set.insert((long) number));
        assertThat(set.size()).isEqualTo(Crowd.SIZE);
    }
}
