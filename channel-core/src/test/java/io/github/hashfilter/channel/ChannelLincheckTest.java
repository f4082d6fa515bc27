package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.ChannelStatus.CLOSED;
import static io.github.hashfilter.channel.ChannelStatus.SUCCESS;

import java.util.ArrayList;
import java.util.List;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Sends of distinct items come from one thread at a time. A channel keeps each sender's order, but two sends that
 * overlap may be delivered in another order than they were counted in, which a single queue cannot model.
 */
public class ChannelLincheckTest {
    private static final int CAPACITY = 2;
    private static final int INTERLEAVINGS = 70;

    /** Calls that any thread may make. */
    public abstract static class Calls {
        final Channel<Integer> channel;

        Calls(int capacity) {
            channel = Fixtures.withCapacity(capacity);
        }

        @Operation
        public String receive() {
            return channel.tryReceive().toString();
        }

        @Operation
        public String selectReceive() {
            int[] item = new int[1];
            ChannelStatus status = Select.of(channel.onReceive(value -> item[0] = value))
                    .inOrder()
                    .tryNow();
            return new Received<>(status, status == SUCCESS ? item[0] : null, null).toString();
        }

        @Operation
        public int size() {
            return channel.size();
        }

        @Operation(runOnce = true)
        public void close() {
            channel.close();
        }
    }

    public static class OneSender extends Calls {
        public OneSender() {
            super(CAPACITY);
        }

        @Operation(nonParallelGroup = "sender")
        public ChannelStatus send(int item) {
            return channel.trySend(item);
        }

        @Operation
        public String peek() {
            return channel.tryPeek().toString();
        }
    }

    public static class ManySenders extends Calls {
        public ManySenders() {
            super(CAPACITY);
        }

        @Operation
        public ChannelStatus sendZero() {
            return channel.trySend(0);
        }

        @Operation
        public ChannelStatus selectSendZero() {
            return Select.of(channel.onSend(0, () -> {})).inOrder().tryNow();
        }
    }

    /**
     * A rendezvous is one queue however many send. Calls that leave a waiter behind give the others someone to meet.
     */
    public static class Rendezvous extends Calls {
        public Rendezvous() {
            super(0);
        }

        @Operation
        public ChannelStatus send(int item) {
            return channel.trySend(item);
        }

        @Operation
        public void startSend(int item) {
            channel.sendAsync(item).subscribe();
        }

        @Operation
        public void startReceive() {
            channel.receiveAsync().subscribe();
        }

        @Operation
        public String peek() {
            return channel.tryPeek().toString();
        }
    }

    public static class RendezvousModel extends Model {
        public RendezvousModel() {
            super(0);
        }
    }

    public static class Model {
        private final QueueModel queue;

        public Model() {
            this(CAPACITY);
        }

        Model(int capacity) {
            queue = new QueueModel(capacity);
        }

        public void startSend(int item) {
            queue.sendAsync(item);
        }

        public void startReceive() {
            queue.receiveAsync(new ArrayList<>());
        }

        public ChannelStatus send(int item) {
            return queue.trySend(item);
        }

        public ChannelStatus sendZero() {
            return send(0);
        }

        public ChannelStatus selectSendZero() {
            return send(0);
        }

        public String receive() {
            return queue.tryReceive().toString();
        }

        public String selectReceive() {
            return receive();
        }

        public String peek() {
            return queue.tryPeek().toString();
        }

        public int size() {
            return queue.items.size();
        }

        public void close() {
            queue.close();
        }
    }

    private static Class<?> modelOf(Class<?> calls) {
        return calls == Rendezvous.class ? RendezvousModel.class : Model.class;
    }

    @ParameterizedTest
    @ValueSource(classes = {OneSender.class, ManySenders.class, Rendezvous.class})
    void isLinearizableInEveryInterleavingTried(Class<?> calls) {
        new ModelCheckingOptions()
                .iterations(calls == Rendezvous.class ? 3 : 6)
                .invocationsPerIteration(50)
                .actorsBefore(1)
                .actorsPerThread(3)
                .actorsAfter(2)
                .sequentialSpecification(modelOf(calls))
                .check(calls);
    }

    @ParameterizedTest
    @ValueSource(classes = {OneSender.class, ManySenders.class, Rendezvous.class})
    void isLinearizableUnderStress(Class<?> calls) {
        new StressOptions()
                .iterations(calls == Rendezvous.class ? 6 : 15)
                .invocationsPerIteration(200)
                .actorsBefore(1)
                .sequentialSpecification(modelOf(calls))
                .check(calls);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void waitingSendsAndSelectsFinishInEveryInterleavingTried(int capacity) {
        Lincheck.runConcurrentTest(INTERLEAVINGS, () -> {
            Channel<Integer> channel = Fixtures.withCapacity(capacity);
            List<Integer> received = new ArrayList<>();
            Select select = Select.of(channel.onReceive(received::add)).inOrder();
            Thread sender = started(() -> {
                channel.send(1);
                channel.send(2);
                channel.close();
            });
            Thread receiver = started(() -> {
                received.add(channel.receive().value());
                select.await();
                received.add(select.await() == CLOSED ? 3 : -1);
            });
            join(sender, receiver);
            if (!received.equals(List.of(1, 2, 3))) {
                throw new AssertionError(received);
            }
        });
    }

    @Test
    void twoSelectsOnBothSidesOfARendezvousMoveOneItemInEveryInterleavingTried() {
        Lincheck.runConcurrentTest(INTERLEAVINGS, () -> {
            Channel<Integer> channel = Channel.rendezvous();
            // What each select sent, or minus what it received.
            int[] moved = new int[2];
            Select first =
                    Select.of(channel.onSend(1, () -> moved[0] = 1), channel.onReceive(item -> moved[0] = -item));
            Select second =
                    Select.of(channel.onReceive(item -> moved[1] = -item), channel.onSend(2, () -> moved[1] = 2));
            join(started(first.inOrder()::await), started(second.inOrder()::await));
            if (moved[0] == 0 || moved[0] != -moved[1]) {
                throw new AssertionError(moved[0] + " and " + moved[1]);
            }
        });
    }

    private static void join(Thread first, Thread second) {
        try {
            first.join();
            second.join();
        } catch (InterruptedException interrupt) {
            throw new IllegalStateException(interrupt);
        }
    }

    private static Thread started(Select.Action action) {
        Thread thread = new Thread(() -> {
            TestParker.beforeEachPark(() -> {});
            try {
                action.run();
            } catch (Exception failure) {
                throw new IllegalStateException(failure);
            }
        });
        thread.start();
        return thread;
    }
}
