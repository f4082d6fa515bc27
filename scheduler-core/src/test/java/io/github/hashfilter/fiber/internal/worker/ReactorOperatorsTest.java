package io.github.hashfilter.fiber.internal.worker;

import static io.github.hashfilter.fiber.Fixtures.HOUR;
import static io.github.hashfilter.fiber.Fixtures.PATIENCE;
import static io.github.hashfilter.fiber.Fixtures.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.context.ContextRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;
import reactor.util.context.Context;

/** Reactor's operators, given the scheduler. */
class ReactorOperatorsTest extends OnEveryScheduler {
    @Test
    void publishOnAndSubscribeOnMoveSignalsInOrder() {
        Flux<Integer> numbers = Flux.range(0, 3_000).hide();
        for (Flux<Integer> moved : List.of(numbers.publishOn(scheduler, 8), numbers.subscribeOn(scheduler))) {
            assertThat(moved.filter(i -> onSubject()).collectList().block(PATIENCE))
                    .isEqualTo(numbers.collectList().block());
        }
    }

    @Test
    void timedOperatorsWork() {
        Duration milli = Duration.ofMillis(1);
        StepVerifier.create(
                        Flux.interval(milli, scheduler).onBackpressureBuffer().take(3))
                .expectNext(0L, 1L, 2L)
                .verifyComplete();
        StepVerifier.create(Flux.just(1, 2, 3).delayElements(milli, scheduler))
                .expectNext(1, 2, 3)
                .verifyComplete();
        StepVerifier.create(Mono.never().timeout(milli, scheduler)).verifyError(TimeoutException.class);
        StepVerifier.create(Mono.delay(milli, scheduler).timeout(HOUR, scheduler))
                .expectNext(0L)
                .verifyComplete();
    }

    @Test
    void parallelRailsLoseNothing() {
        StepVerifier.create(Flux.range(1, 1_000)
                        .parallel(4)
                        .runOn(scheduler)
                        .filter(i -> onSubject())
                        .reduce(Integer::sum))
                .expectNext(500_500)
                .verifyComplete();
    }

    @Test
    void contextPropagationCarriesAThreadLocal() throws Exception {
        ThreadLocal<String> user = new ThreadLocal<>();
        ContextRegistry.getInstance().registerThreadLocalAccessor(HOOK, user);
        Hooks.enableAutomaticContextPropagation();
        try {
            StepVerifier.create(Mono.delay(Duration.ofMillis(1), scheduler)
                            .publishOn(scheduler)
                            .map(tick -> user.get())
                            .contextWrite(Context.of(HOOK, "from the context")))
                    .expectNext("from the context")
                    .verifyComplete();
            for (var way : waysToScheduleOnce()) {
                CompletableFuture<String> seen = new CompletableFuture<>();
                user.set("from the thread");
                until(way.apply(() -> seen.complete(user.get()))::isDisposed);
                assertThat(seen.get()).isEqualTo("from the thread");
            }
            user.remove();
            CompletableFuture<String> leftOver = new CompletableFuture<>();
            worker.schedule(() -> leftOver.complete(user.get()));
            assertThat(leftOver.get()).isNull();
        } finally {
            Hooks.disableAutomaticContextPropagation();
            ContextRegistry.getInstance().removeThreadLocalAccessor(HOOK);
        }
    }
}
