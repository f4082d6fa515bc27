package io.github.hashfilter.channel;

import static io.github.hashfilter.channel.Fixtures.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A call on a thread of its own. */
public final class Background<T> {
    private final FutureTask<T> task;
    private final Thread thread;

    private Background(ThreadFactory threads, Callable<T> call) {
        task = new FutureTask<>(call);
        thread = threads.newThread(task);
        thread.setDaemon(true);
        thread.start();
    }

    public static <T> Background<T> start(Callable<T> call) {
        return new Background<>(Thread::new, call);
    }

    /** By reflection, as the module is compiled for Java 17. There it starts a platform thread. */
    static <T> Background<T> startVirtual(Callable<T> call) throws ReflectiveOperationException {
        if (Runtime.version().feature() < 21) {
            return start(call);
        }
        Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
        Object factory =
                Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
        return new Background<>((ThreadFactory) factory, call);
    }

    /** Returns once the call is in a channel's wait queue and about to park. */
    public static <T> Background<T> parked(Callable<T> call) throws InterruptedException {
        CountDownLatch parked = new CountDownLatch(1);
        Background<T> background = start(() -> {
            TestParker.beforeEachPark(parked::countDown);
            return call.call();
        });
        assertThat(parked.await(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as("parked")
                .isTrue();
        return background;
    }

    public T result() throws InterruptedException, ExecutionException, TimeoutException {
        return task.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    public void assertInterruptible() {
        thread.interrupt();
        assertThatThrownBy(this::result).hasCauseInstanceOf(InterruptedException.class);
    }
}
