package io.github.hashfilter.fiber;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.fiber.internal.task.TaskExecutor;
import io.github.hashfilter.fiber.internal.time.RealClock;
import io.github.hashfilter.fiber.internal.time.VirtualClock;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.util.Logger;
import reactor.util.Loggers;

/**
 * A Reactor scheduler whose tasks are fibers, that is, virtual threads. They may block, call {@link Fiber}'s methods
 * and wait on channels.
 *
 * <p>A periodic task that throws is not run again, whereas Reactor's own schedulers repeat it.
 *
 * <p>A worker's tasks run in order on one fiber, which exists only while the worker has work. Disposing a running task
 * interrupts it, unless it disposes itself. {@link #disposeGracefully} refuses new tasks, stops periodic ones, and
 * completes when the rest have run, delayed ones too.
 */
public sealed interface FiberScheduler extends Scheduler, AutoCloseable
        permits DefaultFiberScheduler, SteppedScheduler {
    /** {@return a new scheduler that runs its fibers on all cores; any blocking JDK call suspends only its fiber} */
    static FiberScheduler parallel() {
        return builder().parallel();
    }

    /**
     * {@return a new scheduler that runs one fiber at a time, first in, first out, so that shared state needs no locks}
     * A fiber gives up its turn only in the library's waits; any other blocking call keeps it.
     */
    static FiberScheduler cooperative() {
        return builder().cooperative();
    }

    /** {@return a new cooperative scheduler that moves only when told to} */
    static SteppedScheduler stepped() {
        return builder().stepped();
    }

    /**
     * Makes {@link Schedulers#boundedElastic()} run on fibers: pass the result to {@link Schedulers#setFactory}. That
     * scheduler is then a {@link #parallel()} one, with no limit on threads or queued tasks. It treats a task that
     * throws as Reactor's own does. All other schedulers stay Reactor's, those of {@code newBoundedElastic} too.
     *
     * @return a new factory
     */
    static Schedulers.Factory factory() {
        return new ElasticFibers();
    }

    /** {@return a new builder} */
    static Builder builder() {
        return new Builder();
    }

    /**
     * Starts a task. If it fails, that goes to {@link Builder#onError} and the others go on.
     *
     * @param task the body
     * @return its handle
     * @throws java.util.concurrent.RejectedExecutionException if the scheduler is disposed
     */
    TaskHandle spawn(FiberTask task);

    /**
     * As {@link #spawn(FiberTask)}, with a name for dumps and for its thread.
     *
     * @param task the body
     * @param name the name
     * @return its handle
     * @throws java.util.concurrent.RejectedExecutionException if the scheduler is disposed
     */
    TaskHandle spawn(FiberTask task, String name);

    /**
     * Runs the body in a new fiber for each subscription. Cancelling cancels the fiber.
     *
     * @param body gives the value, or null for none; a failure goes to the subscriber alone
     * @param <T> the type of the value
     * @return the result, signalled on that fiber
     */
    <T> Mono<T> mono(Callable<? extends @Nullable T> body);

    /**
     * Runs the body in a new fiber for each subscription. Cancelling cancels the fiber.
     *
     * @param body emits the values; a failure goes to the subscriber alone
     * @param <T> the type of the values
     * @return the values, signalled on that fiber
     */
    <T> Flux<T> flux(FluxBody<T> body);

    /**
     * Waits until every task has finished, delayed ones too and periodic ones aside. A stepped scheduler ticks
     * meanwhile, and with virtual time jumps to the next timer whenever no task is ready or in {@link Fiber#blocking}.
     *
     * @return how many tasks have ever completed, periodic ones aside
     * @throws InterruptedException if the caller is interrupted
     * @throws IllegalStateException on one of this scheduler's own fibers or a Reactor non-blocking thread, or while
     *     another thread drives a stepped scheduler
     */
    long run() throws InterruptedException;

    /**
     * As {@link #run()}, for no longer than this. The tasks are left as they are.
     *
     * @param timeout in real time
     * @return how many tasks have ever completed, periodic ones aside
     * @throws InterruptedException if the caller is interrupted
     * @throws TimeoutException with the {@link #dump} as its message
     * @throws IllegalStateException on one of this scheduler's own fibers or a Reactor non-blocking thread, or while
     *     another thread drives a stepped scheduler
     */
    long run(Duration timeout) throws InterruptedException, TimeoutException;

    /**
     * Disposes the scheduler, which cancels what is left, and waits for that to end. It stops waiting, and keeps the
     * flag, if interrupted. On one of its own fibers it does not wait.
     *
     * @throws IllegalStateException on a Reactor non-blocking thread, where it cannot wait; it is still disposed
     */
    @Override
    void close();

    /**
     * Finds an unfinished task's state.
     *
     * @param id its id
     * @return empty if it has finished; its handle knows more
     */
    Optional<TaskState> taskState(long id);

    /**
     * Cancels an unfinished task, as {@link TaskHandle#cancel} does.
     *
     * @param id its id
     * @return false if it had finished or been cancelled already
     */
    boolean cancelTask(long id);

    /** {@return how many fibers and delayed tasks are unfinished, periodic ones aside; a busy worker is one fiber} */
    int taskCount();

    /** {@return how many fibers wait only for their turn} */
    int readyCount();

    /** {@return whether the scheduler is moving: until it is disposed, or if stepped, within a tick or a run} */
    boolean isRunning();

    /** {@return the id of the calling task, if that is one of this scheduler's} */
    OptionalLong currentTask();

    /**
     * {@return for each unfinished fiber, up to a thousand: its id, name, owner and state, what it waits on, and its
     * stack}
     */
    String dump();

    /** Configures a scheduler. Not thread-safe; each scheduler that it builds is independent. */
    final class Builder {
        private static final Logger LOG = Loggers.getLogger(FiberScheduler.class);

        private String name = "fiber";
        private int maxConcurrency = Integer.MAX_VALUE;
        private @Nullable Consumer<? super Throwable> onError;
        private boolean virtualTime;
        private @Nullable Long seed;

        private Builder() {}

        /**
         * Names the scheduler, for its threads, its logs and its dump.
         *
         * @param name by default {@code fiber}
         * @return this builder
         */
        public Builder name(String name) {
            this.name = requireNonNull(name, "name");
            return this;
        }

        /**
         * Limits how many fibers may have begun and not finished, waiting ones too. The rest stay {@code READY}, and
         * begin in order. A task that waits for one that cannot begin waits for ever.
         *
         * @param fibers at least 1; by default there is no limit
         * @return this builder
         * @throws IllegalArgumentException if it is below 1
         */
        public Builder maxConcurrency(int fibers) {
            if (fibers < 1) {
                throw new IllegalArgumentException("maxConcurrency must be at least 1, but is " + fibers);
            }
            this.maxConcurrency = fibers;
            return this;
        }

        /**
         * Sets who hears of a failed task. It is called on that task's fiber, with no interrupt pending.
         *
         * @param handler by default, failures are logged
         * @return this builder
         */
        public Builder onError(Consumer<? super Throwable> handler) {
            this.onError = requireNonNull(handler, "handler");
            return this;
        }

        /**
         * Gives a stepped scheduler a clock of its own, which starts at zero. Delays, timed waits and {@code now} use
         * it.
         *
         * @return this builder
         */
        public Builder virtualTime() {
            this.virtualTime = true;
            return this;
        }

        /**
         * Makes a stepped scheduler draw who runs next, and which ready clause a select takes. One seed gives one
         * order, on any machine. A tick still gives each ready task one turn; within a run, each turn may go to any.
         *
         * @param seed any number
         * @return this builder
         */
        public Builder shuffle(long seed) {
            this.seed = seed;
            return this;
        }

        /**
         * {@return a new scheduler, as for {@link FiberScheduler#parallel()}}
         *
         * @throws IllegalStateException if {@link #virtualTime} or {@link #shuffle} was chosen
         */
        public FiberScheduler parallel() {
            checkMovesByItself();
            return new DefaultFiberScheduler("parallel", settings(), new RealClock(name), null);
        }

        /**
         * {@return a new scheduler, as for {@link FiberScheduler#cooperative()}}
         *
         * @throws IllegalStateException if {@link #virtualTime} or {@link #shuffle} was chosen
         */
        public FiberScheduler cooperative() {
            checkMovesByItself();
            TurnDispatcher turns = TurnDispatcher.inOrder();
            turns.free();
            return new DefaultFiberScheduler("cooperative", settings(), new RealClock(name), turns);
        }

        /** {@return a new scheduler, as for {@link FiberScheduler#stepped()}} */
        public SteppedScheduler stepped() {
            return new DefaultSteppedScheduler(
                    settings(),
                    virtualTime ? new VirtualClock() : new RealClock(name),
                    seed == null ? TurnDispatcher.inOrder() : TurnDispatcher.shuffled(seed));
        }

        private TaskExecutor.Settings settings() {
            return new TaskExecutor.Settings(
                    name,
                    maxConcurrency,
                    onError,
                    LOG,
                    /* repeatsFailedTasks= */ false,
                    Thread.currentThread().getContextClassLoader());
        }

        private void checkMovesByItself() {
            if (virtualTime) {
                throw new IllegalStateException("Only a stepped scheduler can have virtual time");
            }
            if (seed != null) {
                throw new IllegalStateException("Only a stepped scheduler can be shuffled");
            }
        }
    }
}
