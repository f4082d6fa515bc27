package io.github.hashfilter.samples.webflux;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.Marked;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.fiber.FiberScheduler;
import io.github.hashfilter.micrometer.HashFilterMetrics;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.annotation.PreDestroy;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/** {@code POST /events}: request → channel → fiber → filter. While its channel is full, a request is not read. */
@RestController
final class Ingest {
    private static final Logger LOG = LoggerFactory.getLogger(Ingest.class);
    private static final int CHANNEL_CAPACITY = 512;

    private final FiberScheduler fibers = FiberScheduler.parallel();
    private final HashFilter<Event> filter;
    private final Feed feed;
    private final Settings settings;
    private final Semaphore slots;

    Ingest(SharedSet<String> eventKeys, Feed feed, Settings settings, MeterRegistry meters) {
        this.filter = HashFilter.on(eventKeys, Event::id).runOn(fibers);
        this.feed = feed;
        this.settings = settings;
        this.slots = new Semaphore(settings.maxUploads());
        HashFilterMetrics.ofFilter("events", filter).bindTo(meters);
    }

    /** Not {@code text/plain} or a form: any web page could make a browser post those to this service. */
    @PostMapping(
            path = "/events",
            consumes = {
                MediaType.APPLICATION_NDJSON_VALUE,
                "application/ndjson",
                "application/jsonl",
                "application/x-jsonl",
                "application/jsonlines",
                "application/x-jsonlines",
                "application/json-lines",
                "application/stream+json",
                MediaType.APPLICATION_JSON_VALUE
            })
    Mono<ResponseEntity<Tally>> upload(ServerHttpRequest request) {
        return Mono.create(response -> {
            if (!slots.tryAcquire()) {
                response.success(ResponseEntity.status(HttpStatus.TOO_MANY_REQUESTS)
                        .header(HttpHeaders.RETRY_AFTER, "1")
                        .body(new Tally(0, 0, "too many uploads at once")));
                return;
            }
            Channel<Event> channel = Channel.bounded(CHANNEL_CAPACITY);
            Upload upload = new Upload(response);
            channel.asFlux()
                    .transform(filter.notInAndUpdateRowwise())
                    .subscribe(upload::count, upload::fail, () -> upload.answer(HttpStatus.OK, null));

            // A channel delivers its rows before the cause of its close, so those before a bad line are decided.
            Disposable reading = channel.sendAll(EventReader.read(request.getBody(), settings.uploadIdle()))
                    .subscribe(null, channel::close, channel::close);

            // A client that leaves does not cancel the filter. That would take keys back from a server, and another
            // upload may have been told already that they are repeats.
            response.onDispose(() -> {
                reading.dispose();
                channel.close();
            });
        });
    }

    /** The server has waited for its requests by now. This waits for the rows of clients that left. */
    @PreDestroy
    void drain() throws InterruptedException {
        if (!slots.tryAcquire(settings.maxUploads(), 10, TimeUnit.SECONDS)) {
            LOG.warn("Stopping with uploads unfinished");
        }
        fibers.close();
    }

    /** The counts of one request, which holds a slot until it is answered. */
    private final class Upload {
        private final MonoSink<ResponseEntity<Tally>> response;
        private long fresh;
        private long repeats;

        Upload(MonoSink<ResponseEntity<Tally>> response) {
            this.response = response;
        }

        void count(Marked<Event> row) {
            if (row.matches()) {
                fresh++;
                feed.publish(row.value());
            } else {
                repeats++;
            }
        }

        void fail(Throwable cause) {
            if (cause instanceof ResponseStatusException refusal) {
                answer(refusal.getStatusCode(), refusal.getReason());
            } else {
                LOG.warn("An upload ended after {} rows: {}", fresh + repeats, cause.toString());
                answer(HttpStatus.SERVICE_UNAVAILABLE, "the rest could not be decided; send it again");
            }
        }

        void answer(HttpStatusCode status, @Nullable String error) {
            slots.release();
            response.success(ResponseEntity.status(status).body(new Tally(fresh, repeats, error)));
        }
    }
}
