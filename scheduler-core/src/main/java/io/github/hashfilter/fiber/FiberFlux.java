package io.github.hashfilter.fiber;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Operators;

/** The values that a body emits, from a new fiber for each subscription. */
final class FiberFlux<T> extends Flux<T> {
    private final Engine engine;
    private final FluxBody<T> body;

    private FiberFlux(Engine engine, FluxBody<T> body) {
        this.engine = engine;
        this.body = body;
    }

    static <T> Flux<T> of(Engine engine, FluxBody<T> body) {
        return onAssembly(new FiberFlux<>(engine, requireNonNull(body, "body")));
    }

    @Override
    public void subscribe(CoreSubscriber<? super T> actual) {
        new Emission(actual).start(engine);
    }

    private final class Emission extends FiberSubscription<T> implements FluxBody.Emitter<T> {
        private final AtomicLong requested = new AtomicLong();
        private final Bell demand = new Bell();
        private volatile boolean ended;
        private long emitted;
        private boolean inOnNext;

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
            inOnNext = true;
            try {
                actual.onNext(value);
            } finally {
                inOnNext = false;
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
                demand.ring();
            }
        }

        @Override
        public void cancel() {
            unsubscribed = true;
            Task attached = task;
            if (attached != null && !(attached.isCurrent() && inOnNext)) {
                attached.cancel();
            }
            demand.ring();
        }
    }
}
