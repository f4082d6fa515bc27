package io.github.hashfilter.fiber.internal.task;

import io.github.hashfilter.fiber.internal.time.Clock;
import io.github.hashfilter.fiber.internal.turn.Schedulable;
import io.github.hashfilter.fiber.internal.turn.TurnDispatcher;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;
import reactor.util.Logger;

/**
 * Accepts a scheduler's tasks in every mode, lists them until they end, and shuts them down. Its {@link TaskStarter}
 * gets them running.
 *
 * <p>A submitter first counts and lists its task, and then reads {@code lifecycle}. A shutdown first writes
 * {@code lifecycle}, and then reads the counts and lists. So a task is either refused, or seen by the shutdown and run
 * or cancelled.
 */
public abstract class TaskExecutor {
    /** What a scheduler is built with. A failure goes to {@code onError}, or with none to the log. */
    public record Settings(
            String name,
            int maxConcurrency,
            @Nullable Consumer<? super Throwable> onError,
            Logger log,
            boolean repeatsFailedTasks,
            @Nullable ClassLoader contextLoader) {}

    /** A delayed or periodic task, which has no fiber until it is due. */
    public interface Timed extends Disposable {
        boolean repeats();

        /** For a graceful shutdown. */
        void stopRepeating();
    }

    private enum Lifecycle {
        OPEN,
        DRAINING,
        DISPOSED
    }

    public final Clock clock;
    public final @Nullable TurnDispatcher turns;
    final TaskStarter starter;
    public final WorkCounter work = new WorkCounter();
    /** Delayed and periodic tasks that are not over. */
    public final Set<Timed> timedTasks = ConcurrentHashMap.newKeySet();

    private final String mode;
    protected final Settings settings;
    private final TaskTable tasks = new TaskTable();
    private final AtomicLong lastId = new AtomicLong();
    /** Threads that are signalling the end of a task that never began. */
    private final Set<Thread> endingTasks = ConcurrentHashMap.newKeySet();

    private volatile Lifecycle lifecycle = Lifecycle.OPEN;

    protected TaskExecutor(String mode, Settings settings, Clock clock, @Nullable TurnDispatcher turns) {
        this.mode = mode;
        this.settings = settings;
        this.clock = clock;
        this.turns = turns;
        this.starter = new TaskStarter(settings, turns);
    }

    /** Whether a periodic task that throws is run again. */
    public boolean repeatsFailedTasks() {
        return settings.repeatsFailedTasks;
    }

    long nextId() {
        return lastId.incrementAndGet();
    }

    /**
     * Starts a user's task, or refuses it. The callback runs once the task can be cancelled, and before it can begin.
     */
    public void submit(Task task, Runnable onAccepted) {
        list(task);
        if (isDisposed()) {
            if (task.tryRefuse()) {
                tasks.remove(task);
                finished(task);
                throw Exceptions.failWithRejected();
            }
            // The shutdown saw it first, and has cancelled it as it did the others.
            return;
        }
        onAccepted.run();
        starter.start(task);
    }

    /** Starts a worker's fiber, which runs even after a shutdown, to settle what the worker had accepted. */
    public void start(Task task) {
        list(task);
        starter.start(task);
    }

    private void list(Task task) {
        work.add(task.isCounted());
        tasks.add(task);
    }

    /** Ends a task that has no thread. The task counts until then, so a listener's {@code close()} must not wait. */
    void onCallersThread(Runnable end) {
        boolean outermost = endingTasks.add(Thread.currentThread());
        try {
            end.run();
        } finally {
            if (outermost) {
                endingTasks.remove(Thread.currentThread());
            }
        }
    }

    void forget(Task task, Task.Outcome outcome) {
        tasks.remove(task);
        if (outcome == Task.Outcome.COMPLETED && task.isCounted()) {
            work.completed(1);
        }
    }

    void finished(Task task) {
        work.remove(task.isCounted());
    }

    public void report(Throwable error, Task task) {
        try {
            if (settings.onError != null) {
                settings.onError.accept(error);
                return;
            }
        } catch (Throwable handlerError) {
            settings.log.error("The onError handler of " + this + " failed", handlerError);
        }
        settings.log.error("Task " + task + " of " + this + " failed", error);
    }

    public void checkNotOwnFiber(String call) {
        if (callingTask() != null) {
            throw new IllegalStateException(call + " would wait for its own caller, a task of " + this);
        }
    }

    public void dispose() {
        synchronized (work) {
            lifecycle = Lifecycle.DISPOSED;
        }
        // Newest first, so that no task's end lets one begin that has yet to be cancelled.
        unfinished().reversed().forEach(Task::shutDown);
        // These are in no fixed order, so those that run were interrupted above, and a stepped shutdown repeats.
        timedTasks.forEach(Timed::dispose);
        if (turns != null) {
            turns.free();
        }
    }

    public Mono<Void> disposeGracefully() {
        return Mono.defer(() -> {
            synchronized (work) {
                if (lifecycle == Lifecycle.OPEN) {
                    lifecycle = Lifecycle.DRAINING;
                }
            }
            timedTasks.forEach(Timed::stopRepeating);
            return work.changed.when(work::isEmpty);
        });
    }

    /** Whether a wait for all tasks would wait for the caller itself. */
    protected boolean isCalledByOwnTask() {
        return callingTask() != null || endingTasks.contains(Thread.currentThread());
    }

    public boolean isDisposed() {
        return lifecycle != Lifecycle.OPEN;
    }

    /** Whether accepted tasks are to be dropped, rather than run. */
    public boolean isCancelling() {
        return lifecycle == Lifecycle.DISPOSED;
    }

    /** The unfinished task with this id, if there is one. */
    protected @Nullable Task find(long id) {
        return tasks.find(id);
    }

    public int taskCount() {
        return (int) (tasks.stream().filter(Task::holdsUpRun).count()
                + timedTasks.stream().filter(task -> !task.repeats()).count());
    }

    public int readyCount() {
        return (int) tasks.stream()
                .filter(task -> task.phase == Schedulable.Phase.READY)
                .count();
    }

    /** The calling task, if that is one of this executor's. */
    protected @Nullable Task callingTask() {
        FiberParker parker = FiberParker.ofCurrentThread();
        return parker != null && parker.task.executor == this ? parker.task : null;
    }

    public String dump() {
        return TaskDump.of(this, unfinished(), timedTasks.size());
    }

    private List<Task> unfinished() {
        return tasks.stream().sorted(Comparator.comparingLong(Task::id)).toList();
    }

    @Override
    public String toString() {
        return mode + "(\"" + settings.name + "\")";
    }
}
