package io.github.hashfilter.samples.benchmarks.channel;

import io.github.hashfilter.channel.Channel;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.locks.LockSupport;
import org.jctools.queues.varhandle.MpscVarHandleArrayQueue;

/** A bounded, blocking way from many senders to one receiver. */
public interface Pipe {
    void put(Integer item) throws InterruptedException;

    Integer take() throws InterruptedException;

    /** The contenders. */
    enum Kind {
        CHANNEL,
        /** An {@code ArrayBlockingQueue}, or for a capacity of 0 a fair {@code SynchronousQueue}. */
        JDK_QUEUE,
        /** Polls and cannot close: a limit for throughput, not a rival. */
        BARE_JCTOOLS;

        Pipe create(int capacity) {
            return switch (this) {
                case CHANNEL -> new OfChannel(capacity == 0 ? Channel.rendezvous() : Channel.bounded(capacity));
                case JDK_QUEUE ->
                    new OfQueue(capacity == 0 ? new SynchronousQueue<>(true) : new ArrayBlockingQueue<>(capacity));
                case BARE_JCTOOLS -> new Yielding(new MpscVarHandleArrayQueue<>(capacity));
            };
        }
    }

    record OfChannel(Channel<Integer> channel) implements Pipe {
        @Override
        public void put(Integer item) throws InterruptedException {
            channel.send(item);
        }

        @Override
        public Integer take() throws InterruptedException {
            return channel.receive().value();
        }
    }

    record OfQueue(BlockingQueue<Integer> queue) implements Pipe {
        @Override
        public void put(Integer item) throws InterruptedException {
            queue.put(item);
        }

        @Override
        public Integer take() throws InterruptedException {
            return queue.take();
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // Yielding is all that a bare queue can do.
    record Yielding(MpscVarHandleArrayQueue<Integer> queue) implements Pipe {
        @Override
        public void put(Integer item) {
            for (int attempt = 1; !queue.offer(item); attempt++) {
                giveWay(attempt);
            }
        }

        @Override
        public Integer take() {
            for (int attempt = 1; ; attempt++) {
                Integer item = queue.relaxedPoll();
                if (item != null) {
                    return item;
                }
                giveWay(attempt);
            }
        }

        /** Virtual threads that only yield can keep one that has yet to start from ever doing so. */
        private static void giveWay(int attempt) {
            if (attempt % 1024 == 0 && Thread.currentThread().isVirtual()) {
                LockSupport.parkNanos(100_000);
            } else {
                Thread.yield();
            }
        }
    }
}
