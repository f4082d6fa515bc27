package io.github.hashfilter.samples.benchmarks.channel;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.samples.benchmarks.harness.ShortBenchmark;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import kotlin.ResultKt;
import kotlin.Unit;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.intrinsics.IntrinsicsKt;
import kotlin.coroutines.jvm.internal.ContinuationImpl;
import kotlinx.coroutines.CoroutineDispatcher;
import kotlinx.coroutines.CoroutineStart;
import kotlinx.coroutines.Dispatchers;
import kotlinx.coroutines.GlobalScope;
import kotlinx.coroutines.channels.BufferOverflow;
import kotlinx.coroutines.channels.Channel;
import kotlinx.coroutines.channels.ChannelKt;
import kotlinx.coroutines.future.FutureKt;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;

/**
 * The work of {@link BlockingTransfer} on Kotlin's channel, in coroutines that suspend and block no thread. Their loops
 * are written out as the state machines that Kotlin's compiler would make, so that the build needs no such compiler.
 */
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class CoroutineTransfer extends ShortBenchmark {
    private static final Object SUSPENDED = IntrinsicsKt.getCOROUTINE_SUSPENDED();

    /** Where the coroutines run. */
    public enum Dispatcher {
        /** A thread for each core. */
        DEFAULT,
        /** One at a time, so that no item crosses between cores and nothing runs in parallel. */
        SERIAL;

        CoroutineDispatcher create() {
            return this == DEFAULT
                    ? Dispatchers.getDefault()
                    : Dispatchers.getDefault().limitedParallelism(1, null);
        }
    }

    @Param
    public Dispatcher dispatcher;

    @Param({"1", "4"})
    public int senders;

    @Benchmark
    @OperationsPerInvocation(Items.COUNT)
    public long buffered() {
        return transfer(1024, Items.COUNT);
    }

    @Benchmark
    @OperationsPerInvocation(Items.RENDEZVOUS_COUNT)
    public long rendezvous() {
        return transfer(Channel.RENDEZVOUS, Items.RENDEZVOUS_COUNT);
    }

    private long transfer(int capacity, int count) {
        Channel<Integer> channel = ChannelKt.Channel(capacity, BufferOverflow.SUSPEND, null);
        CoroutineDispatcher threads = dispatcher.create();
        List<CompletableFuture<?>> sending = new ArrayList<>();
        for (int sender = 0; sender < senders; sender++) {
            sending.add(start(
                    threads, caller -> new Sender(caller, channel, count / senders).invokeSuspend(Unit.INSTANCE)));
        }
        Object sum = start(threads, caller -> new Receiver(caller, channel, count).invokeSuspend(Unit.INSTANCE))
                .join();
        sending.forEach(CompletableFuture::join);
        return Items.checkSum((Long) sum, count);
    }

    private static CompletableFuture<Object> start(
            CoroutineDispatcher threads, Function<Continuation<Object>, Object> body) {
        return FutureKt.<Object>future(
                GlobalScope.INSTANCE, threads, CoroutineStart.DEFAULT, (scope, caller) -> body.apply(caller));
    }

    /** {@code for (i in 0 until count) channel.send(Items.get(i))} */
    @SuppressWarnings("serial") // Never serialized.
    private static final class Sender extends ContinuationImpl {
        private final Channel<Integer> channel;
        private final int count;
        private int next;

        Sender(Continuation<Object> caller, Channel<Integer> channel, int count) {
            super(caller);
            this.channel = channel;
            this.count = count;
        }

        @Override
        protected Object invokeSuspend(Object resumedWith) {
            ResultKt.throwOnFailure(resumedWith);
            while (next < count) {
                if (channel.send(Items.get(next++), this) == SUSPENDED) {
                    return SUSPENDED;
                }
            }
            return Unit.INSTANCE;
        }
    }

    /** {@code repeat(count) { sum += channel.receive() }} */
    @SuppressWarnings("serial") // Never serialized.
    private static final class Receiver extends ContinuationImpl {
        private final Channel<Integer> channel;
        private int left;
        private long sum;

        Receiver(Continuation<Object> caller, Channel<Integer> channel, int count) {
            super(caller);
            this.channel = channel;
            this.left = count;
        }

        @Override
        protected Object invokeSuspend(Object resumedWith) {
            ResultKt.throwOnFailure(resumedWith);
            Object received = resumedWith == Unit.INSTANCE ? channel.receive(this) : resumedWith;
            while (received != SUSPENDED) {
                sum += (Integer) requireNonNull(received);
                if (--left == 0) {
                    return sum;
                }
                received = channel.receive(this);
            }
            return SUSPENDED;
        }
    }
}
