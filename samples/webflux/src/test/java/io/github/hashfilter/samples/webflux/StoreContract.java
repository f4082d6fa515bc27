package io.github.hashfilter.samples.webflux;

import static io.github.hashfilter.samples.webflux.RunningService.PATIENCE;
import static io.github.hashfilter.samples.webflux.RunningService.atOnce;
import static io.github.hashfilter.samples.webflux.RunningService.events;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import reactor.core.publisher.Flux;

/** What the service does with every store. The tests share a service, so each has ids of its own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@ExtendWith(BlockingCalls.class)
abstract class StoreContract {
    RunningService service;

    @AfterAll
    void stopService() {
        service.close();
    }

    @Test
    void countsRepeatsWithinAndAcrossUploads() {
        long rows = service.meter("rows", "events");
        long repeats = service.meter("repeats", "events");
        service.post(events("a", 3) + events("a", 2)).expectBody(String.class).isEqualTo("{\"new\":3,\"repeats\":2}");
        assertThat(service.upload(events("a", 4), 200)).isEqualTo(new Tally(1, 3, null));
        assertThat(service.meter("rows", "events")).isEqualTo(rows + 9);
        assertThat(service.meter("repeats", "events")).isEqualTo(repeats + 5);
        assertThat(service.meter("set.size", "events")).isGreaterThanOrEqualTo(4);
    }

    @Test
    void concurrentUploadsCountEachEventAsNewOnce() {
        String lines = events("b", 5000);
        var tallies = atOnce(4, () -> service.upload(lines, 200)).collectList().block(PATIENCE);
        assertThat(tallies.stream().mapToLong(Tally::fresh).sum()).isEqualTo(5000);
        assertThat(tallies.stream().mapToLong(Tally::repeats).sum()).isEqualTo(15_000);
    }

    @Test
    void acceptsExactlyTheRowsBeforeABadLine() {
        Tally tally = service.upload(events("c", 3000) + "oops\n" + events("c", 3005), 400);
        assertThat(tally.fresh()).isEqualTo(3000);
        assertThat(tally.error()).startsWith("line 3001 is not JSON");
        assertThat(service.upload(events("c", 3005), 200)).isEqualTo(new Tally(5, 3000, null));
    }

    @Test
    void streamsOnlyNewEvents() {
        Flux<Event> heard = service.listen();
        service.upload(events("d", 2) + events("d", 3), 200);
        assertThat(heard.map(Event::id).take(3).collectList().block(PATIENCE)).containsExactly("d0", "d1", "d2");
    }

    @Test
    void oneOfConcurrentOrdersRuns() {
        assertThat(atOnce(5, () -> service.order("together", 1)).collectList().block(PATIENCE))
                .containsExactlyInAnyOrder(201, 200, 200, 200, 200);
    }

    @Test
    void aFailedOrderCanBeRetried() {
        assertThat(service.order("retried", 1000)).isEqualTo(409);
        assertThat(service.order("retried", 60)).isEqualTo(201);
        // A second run would find too little stock.
        assertThat(service.order("retried", 60)).isEqualTo(200);
    }
}
