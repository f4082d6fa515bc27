package io.github.hashfilter.samples.webflux;

import static io.github.hashfilter.samples.webflux.RunningService.PATIENCE;
import static io.github.hashfilter.samples.webflux.RunningService.events;
import static io.github.hashfilter.samples.webflux.RunningService.expectStatus;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.http.MediaType;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The default store, and what does not depend on the store. */
class MemoryStoreTest extends StoreContract {
    @BeforeAll
    void start() {
        service = new RunningService("--sample.max-keys=30000");
    }

    @Test
    void blockHoundIsWatching() {
        Mono.delay(Duration.ZERO).doOnNext(tick -> LockSupport.parkNanos(1)).block(PATIENCE);
        assertThat(BlockingCalls.SEEN.poll()).hasMessageContaining("park");
    }

    @Test
    void theSetIsBoundedAndReportsItsSize() {
        service.upload(events("bounded", 31_000), 200);
        assertThat(service.meter("set.size", "events")).isEqualTo(30_000);
        assertThat(service.meter("set.memory", "events")).isGreaterThan(30_000);
    }

    @Test
    void takesBlankLinesCarriageReturnsAndNoFinalNewline() {
        assertThat(service.upload("", 200)).isEqualTo(new Tally(0, 0, null));
        assertThat(service.upload("\r\n{\"id\":\"é\"}\r\n \n{\"id\":\"\\u00e9\"}", 200))
                .isEqualTo(new Tally(1, 1, null));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{",
                "null",
                "[]",
                "{}",
                "{\"id\":true}",
                "{\"id\":[7]}",
                "{\"id\":1e256}",
                "{\"id\":1e999999999}",
                "{\"id\":1e-999999999}",
                "{\"id\":1e99999999999}",
                "{\"id\":\"\"}",
                "{\"id\":\"x\",\"text\":1}",
                "{\"id\":\"x\"}{}"
            })
    void namesABadLine(String line) {
        assertThat(service.upload("\n" + line, 400).error()).startsWith("line 2 ");
    }

    @ParameterizedTest
    @CsvSource({
        "7, 7",
        "-8, -8",
        "0, 0",
        "9.0, 9",
        "1e2, 100",
        "1.50, 1.5",
        "123456789012345678901234567891, 123456789012345678901234567891",
        "9007199254740993.0, 9007199254740993"
    })
    void aNumberIsTheSameIdAsItsDigits(String number, String digits) {
        assertThat(service.upload("{\"id\":" + number + "}\n{\"id\":\"" + digits + "\"}", 200))
                .isEqualTo(new Tally(1, 1, null));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "jsonl",
                "jsonl;charset=utf-8",
                "x-jsonl",
                "jsonlines",
                "x-jsonlines",
                "json-lines",
                "ndjson",
                "stream+json",
                "json"
            })
    void takesEachNameOfTheFormat(String subtype) {
        service.post(events(subtype, 2).repeat(2), MediaType.valueOf("application/" + subtype))
                .expectBody(Tally.class)
                .isEqualTo(new Tally(2, 2, null));
    }

    @ParameterizedTest
    @ValueSource(strings = {"text/plain", "application/x-www-form-urlencoded"})
    void refusesTheTypesThatAnyWebPageMayPost(String type) {
        service.post(events("page", 1), MediaType.valueOf(type)).expectStatus().isEqualTo(415);
    }

    @ParameterizedTest
    @ValueSource(strings = {"[{\"id\":1}]", "{\n  \"id\": 1\n}"})
    void saysHowToSendOtherJson(String body) {
        assertThat(service.upload(body, 400).error()).endsWith("send one whole object on each line");
    }

    @Test
    void refusesALineOneByteTooLong() {
        String longest = "{\"id\":\"longest\"}" + " ".repeat(EventReader.MAX_LINE_BYTES - 16);
        assertThat(service.upload(longest + "\n" + longest + " \n", 413))
                .isEqualTo(new Tally(1, 0, "line 2 is longer than 8192 bytes"));
    }

    @Test
    void refusesALongLineBeforeItEnds() throws IOException {
        try (Socket upload = service.beginUpload("x".repeat(10_000), 1_000_000)) {
            expectStatus(upload, 413);
        }
    }

    @Test
    void eventTextStaysText() {
        Flux<Event> heard = service.listen();
        service.upload("{\"id\":\"text\",\"text\":\"<b>\\r\\n\\ndata: x\\n\\ud800 😀\"}", 200);
        assertThat(heard.blockFirst(PATIENCE)).isEqualTo(new Event("text", "<b>\r\n\ndata: x\n\ud800 😀"));
    }

    @Test
    void cutsOffAListenerThatDoesNotRead() throws IOException {
        try (Socket listener = service.send("GET /events HTTP/1.1\r\nHost: localhost\r\n\r\n")) {
            expectStatus(listener, 200);
            String lines = events("slow", 15_000).replace("}", ",\"text\":\"" + "x".repeat(1000) + "\"}");
            assertThat(service.upload(lines, 200).fresh()).isEqualTo(15_000);
            // This returns only if the server has closed the connection.
            assertThat(listener.getInputStream().readAllBytes().length).isLessThan(lines.length());
        }
    }

    @Test
    void refusesABadOrder() {
        assertThat(service.order("nothing", 0)).isEqualTo(400);
        assertThat(service.order("k".repeat(257), 1)).isEqualTo(400);
        service.client
                .post()
                .uri("/orders")
                .bodyValue(new Orders.Order(1))
                .exchange()
                .expectStatus()
                .isBadRequest();
    }

    @Test
    void servesThePage() {
        service.client
                .get()
                .uri("/")
                .exchange()
                .expectStatus()
                .isOk()
                .expectBody(String.class)
                .consumeWith(page -> assertThat(page.getResponseBody()).contains("Send a batch with repeats"));
    }
}
