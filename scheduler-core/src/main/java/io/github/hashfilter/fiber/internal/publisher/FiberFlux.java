package io.github.hashfilter.fiber.internal.publisher;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.ChannelStatus;
import io.github.hashfilter.fiber.internal.task.Task;
import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import io.github.hashfilter.fiber.internal.waiting.Notifier;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Operators;

/** The values that a body emits, from a new fiber for each subscription. */
public final class FiberFlux<T> extends Flux<T> {
    /** What runs on the fiber. */
    public interface Body<T> {
        void run(Emitter<T> out) throws Exception;
    }

    /** Waits for demand, and emits a value. */
    public interface Emitter<T> {
        void emit(T value) throws InterruptedException;
    }

    private final TaskExecutor executor;
    private final Body<T> body;

    private FiberFlux(TaskExecutor executor, Body<T> body) {
        this.executor = executor;
        this.body = body;
    }

    public static <T> Flux<T> of(TaskExecutor executor, Body<T> body) {
        return onAssembly(new FiberFlux<>(executor, body));
    }

    @Override
    public void subscribe(CoreSubscriber<? super T> actual) {
        new Emission(actual).start(executor);
    }

    private final class Emission extends FiberSubscription<T> implements Emitter<T> {
        private final AtomicLong requested = new AtomicLong();
        private final Notifier demand = new Notifier();

        /** A lock that fibers can wait for in any mode: it is full during an emit. It guards the count. */
        private final Channel<Thread> turn = Channel.bounded(1);

        private volatile boolean ended;
        private long emitted;

        /** A thread only asks whether this is itself, so it needs no guard. */
        private @Nullable Thread inOnNext;

        Emission(CoreSubscriber<? super T> actual) {
            super(actual);
        }

        @Override
        void run() throws Exception {
            body.run(this);
        }

        @Override
        public void emit(T value) throws InterruptedException {
            requireNonNull(value, "A flux does not take null values");
            Thread caller = Thread.currentThread();
            if (inOnNext == caller) {
                emitInTurn(value);
                return;
            }
            try {
                if (turn.trySend(caller) != ChannelStatus.SUCCESS) {
                    turn.send(caller);
                }
            } catch (InterruptedException | RuntimeException refusal) {
                Operators.onDiscard(value, actual.currentContext());
                throw refusal;
            }
            try {
                emitInTurn(value);
            } finally {
                turn.tryReceive();
            }
        }

        private void emitInTurn(T value) throws InterruptedException {
            try {
                if (ended) {
                    throw new IllegalStateException("emit() was called after the body had ended");
                }
                if (!mayEmit()) {
                    demand.await(this::mayEmit, "demand in emit()");
                }
                // Takes the cancel's one interrupt now, or it could land in the body's finally block.
                boolean refused = cancelTaskIfUnsubscribed();
                if (Thread.interrupted() || refused) {
                    throw new InterruptedException();
                }
            } catch (InterruptedException | RuntimeException refusal) {
                Operators.onDiscard(value, actual.currentContext());
                throw refusal;
            }
            emitted++;
            Thread outer = inOnNext;
            inOnNext = Thread.currentThread();
            try {
                actual.onNext(value);
            } finally {
                inOnNext = outer;
            }
            // A cancel from within onNext did not interrupt the subscriber; now the body's next wait must end.
            cancelTaskIfUnsubscribed();
        }

        private boolean mayEmit() {
            return emitted < requested.get() || unsubscribed;
        }

        @Override
        void end(@Nullable Throwable error) {
            ended = true;
            signalEnd(error);
        }

        @Override
        public void request(long n) {
            if (Operators.validate(n)) {
                requested.accumulateAndGet(n, Operators::addCap);
                demand.notifyListeners();
            }
        }

        @Override
        public void cancel() {
            unsubscribed = true;
            Task attached = task;
            if (attached != null && inOnNext != Thread.currentThread()) {
                attached.cancel();
            }
            demand.notifyListeners();
        }
    }
}
