package io.github.hashfilter.samples.webflux;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.http.MediaType;
import org.springframework.http.client.ReactorResourceFactory;
import org.springframework.http.client.reactive.JdkClientHttpConnector;
import org.springframework.test.web.reactive.server.WebTestClient;
import org.springframework.test.web.reactive.server.WebTestClient.ResponseSpec;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;

/** The service on a free loopback port, and a client for it. */
final class RunningService implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(30);

    final WebTestClient client;
    private final ConfigurableApplicationContext context;
    private final int port;

    RunningService(String... settings) {
        // Event loops of its own, so that closing one service leaves the others running.
        ReactorResourceFactory loops = new ReactorResourceFactory();
        loops.setUseGlobalResources(false);
        loops.setShutdownQuietPeriod(Duration.ZERO);
        SpringApplication application = new SpringApplication(Service.class);
        application.addInitializers(
                (GenericApplicationContext beans) -> beans.registerBean(ReactorResourceFactory.class, () -> loops));
        context = application.run(
                Stream.concat(Stream.of("--server.port=0", "--logging.level.root=warn"), Stream.of(settings))
                        .toArray(String[]::new));
        port = context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
        client = WebTestClient.bindToServer(new JdkClientHttpConnector())
                .baseUrl("http://127.0.0.1:" + port)
                .responseTimeout(PATIENCE)
                .build();
    }

    static String events(String prefix, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> "{\"id\":\"" + prefix + i + "\"}\n")
                .collect(Collectors.joining());
    }

    /** Makes a call from that many threads at once. */
    static <T> Flux<T> atOnce(int threads, Callable<T> call) {
        return Flux.range(0, threads).flatMap(i -> Mono.fromCallable(call).subscribeOn(Schedulers.boundedElastic()));
    }

    ResponseSpec post(String lines) {
        return post(lines, MediaType.APPLICATION_NDJSON);
    }

    ResponseSpec post(String lines, MediaType type) {
        return client.post()
                .uri("/events")
                .contentType(type)
                .bodyValue(lines.getBytes(UTF_8))
                .exchange();
    }

    Tally upload(String lines, int status) {
        return post(lines)
                .expectStatus()
                .isEqualTo(status)
                .expectBody(Tally.class)
                .returnResult()
                .getResponseBody();
    }

    int order(String key, int quantity) {
        return client.post()
                .uri("/orders")
                .header("Idempotency-Key", key)
                .bodyValue(new Orders.Order(quantity))
                .exchange()
                .expectBody()
                .returnResult()
                .getStatus()
                .value();
    }

    /** The events from now on. */
    Flux<Event> listen() {
        return client.get()
                .uri("/events")
                .exchange()
                .expectStatus()
                .isOk()
                .returnResult(Event.class)
                .getResponseBody();
    }

    long meter(String meter, String name) {
        return client.get()
                .uri("/actuator/metrics/hashfilter.{meter}?tag=name:{name}", meter, name)
                .exchange()
                .expectStatus()
                .isOk()
                .expectBody(JsonNode.class)
                .returnResult()
                .getResponseBody()
                .at("/measurements/0/value")
                .asLong();
    }

    /** Sends the start of a request by hand, for a client that stalls. */
    Socket send(String start) throws IOException {
        Socket socket = new Socket();
        socket.setReceiveBufferSize(4096);
        socket.setSoTimeout((int) PATIENCE.toMillis());
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        socket.getOutputStream().write(start.getBytes(UTF_8));
        return socket;
    }

    /** Sends the first part of a body that is {@code missing} bytes longer. */
    Socket beginUpload(String part, int missing) throws IOException {
        return send("POST /events HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
                + "Content-Type: application/x-ndjson\r\nContent-Length: " + (part.length() + missing) + "\r\n\r\n"
                + part);
    }

    static void expectStatus(Socket socket, int status) throws IOException {
        assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8)).isEqualTo("HTTP/1.1 " + status);
    }

    @Override
    public void close() {
        context.close();
    }
}
