package io.github.hashfilter.fiber.internal.task;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Schedulers;

/** A task that runs a user's body, inside Reactor's schedule hooks. They are applied here, on the submitting thread. */
public class BodyTask extends Task {
    /** What the task runs. */
    public interface Body {
        void run() throws Exception;
    }

    /** Dropped as it runs, so that a handle keeps nothing of a finished body. */
    private @Nullable Body body;

    public BodyTask(TaskExecutor executor, @Nullable String name, Runnable task) {
        super(executor, name);
        this.body = Schedulers.onSchedule(requireNonNull(task, "task"))::run;
    }

    public BodyTask(TaskExecutor executor, @Nullable String name, Body task) {
        super(executor, name);
        Unchecked unchecked = new Unchecked(requireNonNull(task, "task"));
        Runnable hooked = Schedulers.onSchedule(unchecked);
        this.body = hooked == unchecked ? task : hooked::run;
    }

    @Override
    protected final void body() throws Exception {
        Body task = requireNonNull(body);
        body = null;
        task.run();
    }

    @Override
    protected void afterEnd(Outcome state, @Nullable Throwable error) {
        body = null;
    }

    /** Lets a checked exception through the hooks as it is. */
    private record Unchecked(Body task) implements Runnable {
        @Override
        public void run() {
            this.<RuntimeException>runThrowing();
        }

        @SuppressWarnings("unchecked")
        private <E extends Exception> void runThrowing() throws E {
            try {
                task.run();
            } catch (Exception error) {
                throw (E) error;
            }
        }
    }
}
