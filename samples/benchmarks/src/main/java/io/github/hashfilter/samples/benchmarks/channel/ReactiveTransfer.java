package io.github.hashfilter.samples.benchmarks.channel;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.ChannelStatus;
import io.github.hashfilter.samples.benchmarks.harness.ShortBenchmark;
import io.github.hashfilter.samples.benchmarks.harness.Threads;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Predicate;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Operators;
import reactor.core.publisher.Sinks;
import reactor.util.concurrent.Queues;

/** Threads that feed one subscriber. Both contenders hold 1,024 items, and a refused sender yields and tries again. */
@OperationsPerInvocation(Items.COUNT)
public class ReactiveTransfer extends ShortBenchmark {
    @Param({"1", "4"})
    public int senders;

    @Benchmark
    public long channel() {
        Channel<Integer> channel = Channel.bounded(1024);
        return transfer(channel.asFlux(), item -> channel.trySend(item) == ChannelStatus.SUCCESS, channel::close, true);
    }

    @Benchmark
    public long sinkYielding() {
        return throughSink(true);
    }

    /** What {@code EmitFailureHandler.busyLooping} does. */
    @Benchmark
    public long sinkSpinning() {
        return throughSink(false);
    }

    /** One sender that calls the subscriber itself: a limit, not a rival. */
    @Benchmark
    public long subscriberAlone() {
        if (senders != 1) {
            throw new IllegalStateException("A subscriber takes one caller at a time");
        }
        Unguarded source = new Unguarded();
        return transfer(source, source::emit, source::complete, true);
    }

    @SuppressWarnings("NullAway.Init") // It is subscribed to before it emits.
    private static final class Unguarded extends Flux<Integer> {
        private CoreSubscriber<? super Integer> subscriber;

        @Override
        public void subscribe(CoreSubscriber<? super Integer> actual) {
            subscriber = actual;
            actual.onSubscribe(Operators.emptySubscription());
        }

        boolean emit(Integer item) {
            subscriber.onNext(item);
            return true;
        }

        void complete() {
            subscriber.onComplete();
        }
    }

    private long throughSink(boolean yields) {
        Sinks.Many<Integer> sink = Sinks.many()
                .unicast()
                .onBackpressureBuffer(Queues.<Integer>get(1024).get());
        return transfer(
                sink.asFlux(),
                item -> sink.tryEmitNext(item).isSuccess(),
                () -> sink.tryEmitComplete().orThrow(),
                yields);
    }

    @SuppressWarnings("ThreadPriorityCheck")
    private long transfer(Flux<Integer> output, Predicate<Integer> trySend, Runnable close, boolean yields) {
        CompletableFuture<long[]> total = new CompletableFuture<>();
        output.collect(() -> new long[1], (sum, item) -> sum[0] += item)
                .subscribe(total::complete, total::completeExceptionally);
        int each = Items.COUNT / senders;
        try (ExecutorService executor = Threads.PLATFORM.executor()) {
            for (int sender = 0; sender < senders; sender++) {
                executor.execute(() -> {
                    for (int i = 0; i < each; i++) {
                        while (!trySend.test(Items.get(i))) {
                            if (yields) {
                                Thread.yield();
                            }
                        }
                    }
                });
            }
        }
        close.run();
        return Items.checkSum(total.join()[0], Items.COUNT);
    }
}
