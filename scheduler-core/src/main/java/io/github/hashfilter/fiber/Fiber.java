package io.github.hashfilter.fiber;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.channel.spi.Parker;
import io.github.hashfilter.fiber.internal.publisher.AwaitSubscriber;
import io.github.hashfilter.fiber.internal.task.FiberParker;
import io.github.hashfilter.fiber.internal.task.TaskScope;
import io.github.hashfilter.fiber.internal.waiting.Waits;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * What a task can do from inside its fiber. Anywhere else, each method throws {@link IllegalStateException}. Those that
 * wait throw {@link InterruptedException} when the task is cancelled.
 */
public final class Fiber {
    private Fiber() {}

    /**
     * Starts another task on the same scheduler. It does not end with this one, as a fork of a {@link #scope} does.
     *
     * @param task the body
     * @return its handle
     * @throws java.util.concurrent.RejectedExecutionException if the scheduler is disposed
     */
    public static TaskHandle go(FiberTask task) {
        return DefaultTaskHandle.spawn(parker("go").task.executor, null, task);
    }

    /**
     * Runs the body on this fiber, and returns when it and all that it forked have ended. The first failure among them
     * cancels the rest, the body too, but not the calling task. Cancelling the calling task cancels them all.
     *
     * @param body forks tasks, and gives the result
     * @param <T> the type of the result
     * @return the body's result
     * @throws Exception the first failure, as it was thrown, with later ones suppressed; or with none,
     *     {@link InterruptedException} if the task is cancelled
     */
    public static <T extends @Nullable Object> T scope(ScopeBody<T> body) throws Exception {
        requireNonNull(body, "body");
        TaskScope scope = new TaskScope(parker("scope").task);
        return scope.run(() -> body.run(new DefaultScope(scope)));
    }

    /** {@return the calling task; for a worker's task, the fiber that it shares with the worker's others} */
    public static TaskHandle current() {
        return DefaultTaskHandle.of(parker("current").task);
    }

    /**
     * Lets the tasks that are ready run first.
     *
     * @throws InterruptedException if the task is cancelled
     */
    @SuppressWarnings("NamedLikeContextualKeyword") // As Thread.yield is.
    public static void yield() throws InterruptedException {
        FiberParker parker = parker("yield");
        checkInterrupt();
        parker.yieldTurn();
        checkInterrupt();
    }

    /**
     * Waits by the scheduler's clock while the others run.
     *
     * @param time zero or less only yields
     * @throws InterruptedException if the task is cancelled
     */
    public static void delay(Duration time) throws InterruptedException {
        FiberParker parker = parker("delay");
        long nanos = Waits.nanosOf(time);
        if (nanos == 0) {
            Fiber.yield();
        } else {
            Waits.parkUntil(() -> false, parker, new Delay(time), nanos);
        }
    }

    /**
     * Subscribes to a mono and waits for it while the others run. Its error is thrown, a checked one wrapped as by
     * {@code block()}.
     *
     * @param mono what to wait for
     * @param <T> the type of its value
     * @return its value, or null if it is empty
     * @throws InterruptedException if the task is cancelled, which cancels the mono. A value that it gives all the same
     *     is returned if it is in time, and otherwise goes to {@code Hooks.onNextDropped}
     */
    public static <T> @Nullable T await(Mono<T> mono) throws InterruptedException {
        Parker parker = parker("await");
        checkInterrupt();
        return new AwaitSubscriber<T>(parker).await(requireNonNull(mono, "mono"));
    }

    /**
     * Makes a blocking call, such as socket or file I/O, while the others run. On a cooperative scheduler the call runs
     * beside them, so it must not touch the state that they share.
     *
     * @param io the call, which runs on this fiber's thread
     * @param <T> the type of its result
     * @return its result
     * @throws Exception what the call throws, or {@link InterruptedException} if the task is cancelled before it
     */
    public static <T extends @Nullable Object> T blocking(Callable<T> io) throws Exception {
        FiberParker parker = parker("blocking");
        checkInterrupt();
        return parker.blocking(requireNonNull(io, "io"));
    }

    private static FiberParker parker(String method) {
        FiberParker parker = FiberParker.ofCurrentThread();
        if (parker == null) {
            throw new IllegalStateException("Fiber." + method + " must be called inside a fiber, but was called on "
                    + Thread.currentThread() + "; start one with FiberScheduler.spawn");
        }
        return parker;
    }

    private static void checkInterrupt() throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
    }

    private record Delay(Duration time) {
        @Override
        public String toString() {
            return "a delay of " + time;
        }
    }
}
