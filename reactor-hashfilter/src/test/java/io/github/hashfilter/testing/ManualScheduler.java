package io.github.hashfilter.testing;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;

/** A scheduler for one subscription, whose tasks run only when the test says so. */
public final class ManualScheduler implements Scheduler {
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    public volatile boolean rejecting;
    public volatile boolean workerDisposed;
    private volatile Thread runner;

    public void runTasks() {
        runner = Thread.currentThread();
        for (Runnable task = tasks.poll(); task != null && !workerDisposed; task = tasks.poll()) {
            task.run();
        }
        runner = null;
    }

    public boolean isInTask() {
        return runner == Thread.currentThread();
    }

    @Override
    public Disposable schedule(Runnable task) {
        if (rejecting || workerDisposed) {
            throw new RejectedExecutionException("refused");
        }
        tasks.add(task);
        return () -> tasks.remove(task);
    }

    @Override
    public Worker createWorker() {
        if (rejecting) {
            throw new RejectedExecutionException("no worker");
        }
        return new Worker() {
            @Override
            public Disposable schedule(Runnable task) {
                return ManualScheduler.this.schedule(task);
            }

            @Override
            public void dispose() {
                workerDisposed = true;
            }
        };
    }
}
