package io.github.hashfilter.samples.webflux;

import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.SynchronousSink;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.UnexpectedEndOfInputException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads one NDJSON body. Unlike Spring's decoder, it emits every event before a bad line, and names that line. */
final class EventReader {
    static final int MAX_LINE_BYTES = 8192;

    private static final String ONE_PER_LINE = "send one whole object on each line";
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private final ByteArrayOutputStream unfinished = new ByteArrayOutputStream();
    private long lineNumber;

    private EventReader() {}

    static Flux<Event> read(Flux<DataBuffer> body, Duration idle) {
        EventReader reader = new EventReader();
        return body.map(EventReader::takeBytes)
                .timeout(
                        idle,
                        Mono.error(() -> new ResponseStatusException(HttpStatus.REQUEST_TIMEOUT, "the upload stalled")))
                .concatWithValues(new byte[] {'\n'})
                .concatMapIterable(reader::split, 2)
                .handle(reader::parse);
    }

    private static byte[] takeBytes(DataBuffer buffer) {
        byte[] bytes = new byte[buffer.readableByteCount()];
        buffer.read(bytes);
        DataBufferUtils.release(buffer);
        return bytes;
    }

    private List<byte[]> split(byte[] bytes) {
        List<byte[]> lines = new ArrayList<>();
        int start = 0;
        for (int end = 0; end < bytes.length; end++) {
            if (bytes[end] == '\n') {
                unfinished.write(bytes, start, end - start);
                lines.add(takeLine());
                start = end + 1;
            }
        }
        unfinished.write(bytes, start, bytes.length - start);
        if (unfinished.size() > MAX_LINE_BYTES) {
            lines.add(takeLine()); // To be refused now: its end may never come.
        }
        return lines;
    }

    private byte[] takeLine() {
        byte[] line = unfinished.toByteArray();
        unfinished.reset();
        return line;
    }

    private void parse(byte[] line, SynchronousSink<Event> events) {
        lineNumber++;
        if (line.length > MAX_LINE_BYTES) {
            throw refusal(HttpStatus.CONTENT_TOO_LARGE, "is longer than " + MAX_LINE_BYTES + " bytes");
        }
        JsonNode json;
        try {
            json = JSON.readTree(line);
        } catch (UnexpectedEndOfInputException e) {
            throw refusal(HttpStatus.BAD_REQUEST, "is not JSON: it ends too soon; " + ONE_PER_LINE);
        } catch (NumberFormatException e) {
            throw refusal(HttpStatus.BAD_REQUEST, "has a number that is out of range");
        } catch (JacksonException e) {
            throw refusal(HttpStatus.BAD_REQUEST, "is not JSON: " + e.getOriginalMessage());
        }
        if (json.isMissingNode()) {
            return; // A blank line.
        }
        if (!json.isObject()) {
            throw refusal(HttpStatus.BAD_REQUEST, "is not an object; " + ONE_PER_LINE);
        }
        String id = textOf(json.path("id"));
        if (id.isEmpty() || id.length() > Event.MAX_ID_LENGTH) {
            throw refusal(
                    HttpStatus.BAD_REQUEST,
                    "needs an id: a string or a number of 1 to " + Event.MAX_ID_LENGTH + " characters");
        }
        if (json.hasNonNull("text") && !json.path("text").isString()) {
            throw refusal(HttpStatus.BAD_REQUEST, "has a text that is not a string");
        }
        events.next(new Event(id, json.hasNonNull("text") ? json.path("text").stringValue() : ""));
    }

    /** A number has one spelling, so 7, 7.0 and "7" are one id. Empty for a value that cannot be an id. */
    private static String textOf(JsonNode id) {
        if (!id.isNumber()) {
            return id.isString() ? id.stringValue() : "";
        }
        BigDecimal number = id.decimalValue();
        // Written out, 1e999999999 would fill the heap.
        boolean tooLong = Math.abs((long) number.scale()) > MAX_LINE_BYTES;
        return tooLong ? "" : number.stripTrailingZeros().toPlainString();
    }

    private ResponseStatusException refusal(HttpStatus status, String problem) {
        return new ResponseStatusException(status, "line " + lineNumber + " " + problem);
    }
}
