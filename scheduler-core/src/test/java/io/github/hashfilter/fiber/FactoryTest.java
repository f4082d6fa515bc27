package io.github.hashfilter.fiber;

import static io.github.hashfilter.fiber.Fixtures.PATIENCE;
import static io.github.hashfilter.fiber.Fixtures.until;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

class FactoryTest {
    private static final String HOOK = "factory";
    private Schedulers.Snapshot before;

    @BeforeEach
    void install() {
        before = Schedulers.setFactoryWithSnapshot(FiberScheduler.factory());
    }

    @AfterEach
    void restore() {
        Schedulers.resetOnHandleError(HOOK);
        Schedulers.resetFrom(before);
    }

    private static Thread threadOf(Scheduler scheduler) {
        return Mono.fromCallable(Thread::currentThread).subscribeOn(scheduler).block(PATIENCE);
    }

    @Test
    void farMoreCallsBlockAtOnceThanReactorHasThreads() {
        int calls = 5 * Schedulers.DEFAULT_BOUNDED_ELASTIC_SIZE;
        CountDownLatch allBlocked = new CountDownLatch(calls);
        Mono<Long> call = Mono.fromCallable(() -> {
                    allBlocked.countDown();
                    allBlocked.await();
                    return Fiber.current().id();
                })
                .subscribeOn(Schedulers.boundedElastic());
        assertThat(Flux.range(0, calls)
                        .flatMap(i -> call, calls)
                        .distinct()
                        .count()
                        .block(PATIENCE))
                .isEqualTo(calls);
    }

    @Test
    void theOtherSchedulersStayReactors() {
        assertThat(Schedulers.isNonBlockingThread(threadOf(Schedulers.parallel())))
                .isTrue();
        assertThat(Schedulers.isNonBlockingThread(threadOf(Schedulers.single())))
                .isTrue();
        Scheduler own = Schedulers.newBoundedElastic(1, 10, "database");
        try {
            assertThat(threadOf(own).getName()).startsWith("database-");
        } finally {
            own.dispose();
        }
    }

    @Test
    void reactorsSettingForVirtualThreadsGivesFibersToo() {
        Scheduler made = FiberScheduler.factory()
                .newThreadPerTaskBoundedElastic(1, 1, Thread.ofVirtual().factory());
        assertThat(made).isInstanceOf(FiberScheduler.class);
        made.dispose();
    }

    @Test
    void aPeriodicTaskThatThrowsIsHeardByReactorsHookAndRunsAgain() {
        Queue<Throwable> heard = new ConcurrentLinkedQueue<>();
        Schedulers.onHandleError(HOOK, (thread, error) -> heard.add(error));
        RuntimeException failure = new IllegalStateException("expected");
        failure.setStackTrace(new StackTraceElement[0]);
        Disposable task = Schedulers.boundedElastic()
                .schedulePeriodically(
                        () -> {
                            if (heard.size() < 2) {
                                throw failure;
                            }
                        },
                        0,
                        1,
                        MILLISECONDS);
        until(() -> heard.size() == 2);
        task.dispose();
        assertThat(heard).containsExactly(failure, failure);
    }

    @Test
    void fibersSeeTheApplicationsClassLoader() throws Exception {
        Thread thread = Thread.currentThread();
        ClassLoader original = thread.getContextClassLoader();
        try (URLClassLoader application = new URLClassLoader(new URL[0])) {
            thread.setContextClassLoader(application);
            Schedulers.setFactory(FiberScheduler.factory());
            try (FiberScheduler built = FiberScheduler.parallel()) {
                thread.setContextClassLoader(original);
                Mono<ClassLoader> loader =
                        Mono.fromCallable(() -> Thread.currentThread().getContextClassLoader());
                assertThat(loader.subscribeOn(Schedulers.boundedElastic()).block(PATIENCE))
                        .isSameAs(application);
                assertThat(loader.subscribeOn(built).block(PATIENCE)).isSameAs(application);
            }
        } finally {
            thread.setContextClassLoader(original);
        }
    }

    @Test
    void resettingTheFactoryDisposesTheFibers() {
        Scheduler fibers = Schedulers.boundedElastic();
        Schedulers.resetFactory();
        assertThat(fibers.isDisposed()).isTrue();
        assertThat(threadOf(Schedulers.boundedElastic()).isVirtual()).isFalse();
    }
}
