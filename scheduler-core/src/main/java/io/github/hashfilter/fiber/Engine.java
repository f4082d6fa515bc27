package io.github.hashfilter.fiber;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.channel.spi.Parker;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Exceptions;
import reactor.core.Scannable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.Logger;
import reactor.util.Loggers;

/**
 * The scheduler in every mode: the list of its tasks, and its life. Its {@link Launcher} gets them running.
 *
 * <p>A submitter first counts and lists its task, and then reads {@code life}. A shutdown first writes {@code life},
 * and then reads the counts and lists. So a task is either refused, or seen by the shutdown and run or cancelled.
 */
sealed class Engine implements FiberScheduler, Scannable permits SteppedEngine {
    private static final Logger LOG = Loggers.getLogger(FiberScheduler.class);

    record Settings(
            String name, int maxConcurrency, @Nullable Consumer<? super Throwable> onError) {}

    private enum Life {
        OPEN,
        DRAINING,
        DISPOSED
    }

    final Clock clock;
    final @Nullable Turns turns;
    final Launcher launcher;
    final Workload workload = new Workload();
    /** Delayed and periodic tasks that are not over. */
    final Set<TimedJob> timedJobs = ConcurrentHashMap.newKeySet();

    private final Settings settings;
    private final Map<Long, Task> tasks = new ConcurrentHashMap<>();
    private final AtomicLong lastId = new AtomicLong();
    /** Threads that are signalling the end of a task that never began. */
    private final Set<Thread> endingTasks = ConcurrentHashMap.newKeySet();

    private volatile Life life = Life.OPEN;

    Engine(Settings settings, Clock clock, @Nullable Turns turns) {
        this.settings = settings;
        this.clock = clock;
        this.turns = turns;
        this.launcher = new Launcher(settings.name, settings.maxConcurrency, turns);
    }

    // A task's way through the engine: submit or start, the launcher, forget, finished.

    final long nextId() {
        return lastId.incrementAndGet();
    }

    /**
     * Starts a user's task, or refuses it. The callback runs once the task can be cancelled, and before it can begin.
     */
    final Task submit(Task task, Runnable onAccepted) {
        list(task);
        if (isDisposed()) {
            if (task.tryRefuse()) {
                tasks.remove(task.id());
                finished(task);
                throw Exceptions.failWithRejected();
            }
            // The shutdown saw it first, and has cancelled it as it did the others.
            return task;
        }
        onAccepted.run();
        launcher.admit(task);
        return task;
    }

    /** Starts a worker's fiber, which runs even after a shutdown, to settle what the worker had accepted. */
    final void start(Task task) {
        list(task);
        launcher.admit(task);
    }

    private void list(Task task) {
        workload.add(task.isCounted());
        tasks.put(task.id(), task);
    }

    /** Ends a task that has no thread. The task counts until then, so a listener's {@code close()} must not wait. */
    final void onCallersThread(Runnable end) {
        boolean outermost = endingTasks.add(Thread.currentThread());
        try {
            end.run();
        } finally {
            if (outermost) {
                endingTasks.remove(Thread.currentThread());
            }
        }
    }

    final void forget(Task task, TaskState outcome) {
        tasks.remove(task.id());
        if (outcome == TaskState.COMPLETED && task.isCounted()) {
            workload.completed(1);
        }
    }

    final void finished(Task task) {
        workload.remove(task.isCounted());
    }

    final void report(Throwable error, Task task) {
        try {
            if (settings.onError != null) {
                settings.onError.accept(error);
                return;
            }
        } catch (Throwable handlerError) {
            LOG.error("The onError handler of " + this + " failed", handlerError);
        }
        LOG.error("Task " + task + " of " + this + " failed", error);
    }

    @Override
    public final TaskHandle spawn(FiberTask task) {
        return submit(new BodyTask(this, null, task), () -> {});
    }

    @Override
    public final TaskHandle spawn(FiberTask task, String name) {
        return submit(new BodyTask(this, requireNonNull(name, "name"), task), () -> {});
    }

    @Override
    public final <T> Mono<T> mono(Callable<? extends @Nullable T> body) {
        return FiberMono.of(this, body);
    }

    @Override
    public final <T> Flux<T> flux(FluxBody<T> body) {
        return FiberFlux.of(this, body);
    }

    @Override
    public final Disposable schedule(Runnable task) {
        return submit(new BodyTask(this, null, task), () -> {});
    }

    @Override
    public final Disposable schedule(Runnable task, long delay, TimeUnit unit) {
        return delay <= 0 ? schedule(task) : createWorker().schedule(task, delay, unit);
    }

    @Override
    public final Disposable schedulePeriodically(Runnable task, long initialDelay, long period, TimeUnit unit) {
        return createWorker().schedulePeriodically(task, initialDelay, period, unit);
    }

    @Override
    public final Worker createWorker() {
        return new FiberWorker(this);
    }

    @Override
    public final long now(TimeUnit unit) {
        return clock.now(unit);
    }

    @Override
    public final long run() throws InterruptedException {
        runFor(Parker.FOREVER);
        return workload.completed();
    }

    @Override
    public final long run(Duration timeout) throws InterruptedException, TimeoutException {
        if (!runFor(nanosOf(timeout))) {
            throw new TimeoutException(dump());
        }
        return workload.completed();
    }

    /** Returns false on timeout. */
    boolean runFor(long nanos) throws InterruptedException {
        checkNotOwnFiber("run()");
        return workload.changed.await(workload::isDone, "run() of " + this, nanos);
    }

    static long nanosOf(Duration time) {
        return Math.max(0, TimeUnit.NANOSECONDS.convert(requireNonNull(time, "time")));
    }

    final void checkNotOwnFiber(String call) {
        if (currentTask().isPresent()) {
            throw new IllegalStateException(call + " would wait for its own caller, a task of " + this);
        }
    }

    @Override
    public final void init() {
        if (isDisposed()) {
            throw new IllegalStateException("A disposed scheduler cannot be initialized: " + this);
        }
    }

    @Override
    public final void dispose() {
        synchronized (workload) {
            life = Life.DISPOSED;
        }
        timedJobs.forEach(TimedJob::dispose);
        // Newest first, so that no task's end lets one begin that has yet to be cancelled.
        unfinished().reversed().forEach(Task::shutDown);
        if (turns != null) {
            turns.free();
        }
    }

    @Override
    public final Mono<Void> disposeGracefully() {
        return Mono.defer(() -> {
            synchronized (workload) {
                if (life == Life.OPEN) {
                    life = Life.DRAINING;
                }
            }
            timedJobs.forEach(TimedJob::stopRepeating);
            return workload.changed.when(workload::isEmpty);
        });
    }

    @Override
    public final void close() {
        dispose();
        if (currentTask().isEmpty() && !endingTasks.contains(Thread.currentThread())) {
            try {
                awaitEmpty();
            } catch (InterruptedException interrupt) {
                Thread.currentThread().interrupt();
            }
        }
    }

    void awaitEmpty() throws InterruptedException {
        workload.changed.await(workload::isEmpty, "close() of " + this);
    }

    @Override
    public final boolean isDisposed() {
        return life != Life.OPEN;
    }

    /** Whether accepted tasks are to be dropped, rather than run. */
    final boolean isCancelling() {
        return life == Life.DISPOSED;
    }

    @Override
    public boolean isRunning() {
        return !isDisposed();
    }

    @Override
    public final Optional<TaskState> taskState(long id) {
        return Optional.ofNullable(tasks.get(id)).map(task -> task.phase);
    }

    @Override
    public final boolean cancelTask(long id) {
        Task task = tasks.get(id);
        return task != null && task.cancel();
    }

    @Override
    public final int taskCount() {
        return (int) (tasks.values().stream().filter(Task::holdsUpRun).count()
                + timedJobs.stream().filter(job -> !job.repeats()).count());
    }

    @Override
    public final int readyCount() {
        return (int) tasks.values().stream()
                .filter(task -> task.phase == TaskState.READY)
                .count();
    }

    @Override
    public final OptionalLong currentTask() {
        FiberParker parker = FiberParker.ofCurrentThread();
        return parker != null && parker.task.engine == this ? OptionalLong.of(parker.task.id()) : OptionalLong.empty();
    }

    @Override
    public final String dump() {
        return Dump.of(this, unfinished(), timedJobs.size());
    }

    private List<Task> unfinished() {
        return tasks.values().stream()
                .sorted(Comparator.comparingLong(Task::id))
                .toList();
    }

    @Override
    @SuppressWarnings("rawtypes") // Scannable declares it so.
    public final @Nullable Object scanUnsafe(Attr key) {
        if (key == Attr.NAME) return toString();
        if (key == Attr.TERMINATED || key == Attr.CANCELLED) return isDisposed();
        if (key == Attr.BUFFERED) return taskCount();
        if (key == Attr.CAPACITY) return settings.maxConcurrency;
        return null;
    }

    @Override
    public final String toString() {
        String mode = turns == null ? "parallel" : this instanceof SteppedEngine ? "stepped" : "cooperative";
        return mode + "(\"" + settings.name + "\")";
    }
}
