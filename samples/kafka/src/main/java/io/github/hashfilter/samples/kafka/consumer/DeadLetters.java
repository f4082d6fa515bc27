package io.github.hashfilter.samples.kafka.consumer;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The topic for records that are not payments. A letter's headers say where it came from, and why. */
record DeadLetters(Producer<byte[], byte[]> producer, String topic) {

    /** Completes when the broker has acknowledged the letter. */
    Mono<Void> send(ConsumerRecord<byte[], byte[]> record, String reason) {
        var copy = new ProducerRecord<>(topic, null, record.key(), record.value(), record.headers());
        // A record too large to copy must not stop its partition for good, so its headers alone point to it.
        var pointer = new ProducerRecord<byte[], byte[]>(topic, null, null, null, new RecordHeaders());
        explain(copy.headers(), record, reason);
        explain(pointer.headers(), record, reason);
        return send(copy).onErrorResume(RecordTooLargeException.class, tooLarge -> send(pointer));
    }

    private static void explain(Headers headers, ConsumerRecord<?, ?> record, String reason) {
        String source = record.topic() + "-" + record.partition() + "@" + record.offset();
        headers.add("source", source.getBytes(UTF_8)).add("reason", reason.getBytes(UTF_8));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
    private Mono<Void> send(ProducerRecord<byte[], byte[]> letter) {
        return Mono.<Void>create(sink -> producer.send(letter, (metadata, error) -> {
                    if (error == null) {
                        sink.success();
                    } else {
                        sink.error(error);
                    }
                }))
                // Producer.send blocks while it looks up the topic.
                .subscribeOn(Schedulers.boundedElastic());
    }
}
