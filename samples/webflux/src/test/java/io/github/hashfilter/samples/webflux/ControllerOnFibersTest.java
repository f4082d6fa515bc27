package io.github.hashfilter.samples.webflux;

import static io.github.hashfilter.samples.webflux.RunningService.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.fiber.Fiber;
import io.github.hashfilter.fiber.FiberScheduler;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.http.server.reactive.ReactorHttpHandlerAdapter;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.config.DelegatingWebFluxConfiguration;
import org.springframework.web.server.adapter.WebHttpHandlerBuilder;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.netty.DisposableServer;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;

class ControllerOnFibersTest {
    private static final int CALLS = Schedulers.DEFAULT_BOUNDED_ELASTIC_SIZE + 1;

    private final CountDownLatch allBlocked = new CountDownLatch(CALLS);

    /** Not static, so the service's own scan passes over it. */
    @RestController
    class Blocking {
        @GetMapping("/slow")
        Mono<String> slow() {
            return Mono.fromCallable(() -> {
                        allBlocked.countDown();
                        allBlocked.await();
                        return Fiber.current().name();
                    })
                    .subscribeOn(Schedulers.boundedElastic());
        }
    }

    @Test
    void aControllerThatBlocksOnBoundedElasticGetsAFiberForEachCall() {
        Schedulers.Snapshot before = Schedulers.setFactoryWithSnapshot(FiberScheduler.factory());
        try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
            context.register(DelegatingWebFluxConfiguration.class);
            context.registerBean(Blocking.class, () -> new Blocking());
            context.refresh();
            DisposableServer server = HttpServer.create()
                    .host("127.0.0.1")
                    .port(0)
                    .handle(new ReactorHttpHandlerAdapter(
                            WebHttpHandlerBuilder.applicationContext(context).build()))
                    .bindNow();
            try {
                Mono<String> call = HttpClient.newConnection()
                        .get()
                        .uri("http://127.0.0.1:" + server.port() + "/slow")
                        .responseSingle((response, body) -> body.asString());
                assertThat(Flux.range(0, CALLS)
                                .flatMap(i -> call, CALLS)
                                .collectList()
                                .block(PATIENCE))
                        .hasSize(CALLS)
                        .doesNotHaveDuplicates()
                        .allMatch(name -> name.startsWith("task-"));
            } finally {
                server.disposeNow();
            }
        } finally {
            Schedulers.resetFrom(before);
        }
    }
}
