package io.github.hashfilter.internal.once;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.scheduler.Scheduler;

/**
 * Runs events one at a time, in order: on a worker if there is one, or else on whichever thread posts while none is
 * running. One that must wait is queued before it is counted, and the runner stops only at a count of zero, so none is
 * left behind. A count of zero does not mean that the poster's last event has run: another's, queued earlier and not
 * yet counted, may have had its turn. So an event skips the queue only if that is empty.
 */
final class SerialExecutor {
    private final Queue<Runnable> events = new ConcurrentLinkedQueue<>();
    private final AtomicInteger count = new AtomicInteger();
    private final Runnable afterEvents;
    private final Runnable afterFault;
    private final Consumer<RejectedExecutionException> onRejected;
    private volatile Scheduler.@Nullable Worker worker;

    /**
     * {@code afterEvents} runs each time the events run out, when others may be running the next already. If an event
     * throws, {@code afterFault} and the remaining events run before the exception goes on.
     */
    SerialExecutor(
            Scheduler.@Nullable Worker worker,
            Runnable afterEvents,
            Runnable afterFault,
            Consumer<RejectedExecutionException> onRejected) {
        this.afterFault = afterFault;
        this.worker = worker;
        this.afterEvents = afterEvents;
        this.onRejected = onRejected;
    }

    void post(Runnable event) {
        if (worker == null && events.isEmpty() && count.compareAndSet(0, 1)) {
            runEvents(event);
            return;
        }
        events.add(event);
        if (count.getAndIncrement() != 0) {
            return;
        }
        Scheduler.Worker current = worker;
        if (current != null) {
            try {
                current.schedule(() -> runEvents(events.remove()));
                return;
            } catch (RejectedExecutionException rejected) {
                leaveWorker();
                onRejected.accept(rejected);
            }
        }
        runEvents(events.remove());
    }

    private void runEvents(Runnable first) {
        Throwable fault = null;
        for (Runnable event = first; event != null; event = count.decrementAndGet() == 0 ? null : events.remove()) {
            try {
                event.run();
            } catch (Throwable thrown) {
                if (fault == null) {
                    fault = thrown;
                    events.add(afterFault);
                    count.incrementAndGet();
                }
            }
        }
        if (fault != null) {
            throw Exceptions.propagate(fault);
        }
        afterEvents.run();
    }

    /** Disposes the worker; later events run where they are posted. Only from within an event. */
    void leaveWorker() {
        Scheduler.Worker current = worker;
        if (current != null) {
            worker = null;
            current.dispose();
        }
    }
}
