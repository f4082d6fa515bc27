package io.github.hashfilter.samples.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.hashfilter.samples.kafka.consumer.Payment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Produces payments, resends and bad records, and remembers them for the audit. */
final class Payer implements AutoCloseable {
    static final int PARTITIONS = 4;
    private static final int ONE_RESEND_IN = 10;

    private final KafkaProducer<byte[], byte[]> producer;
    private final String topic;
    private final Random random = new Random(1);
    private final List<Payment> payments = new ArrayList<>();
    private final Set<String> badRecords = new HashSet<>();
    private int resends;

    Payer(Map<String, Object> config, String topic) {
        this.producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
        this.topic = topic;
    }

    /** Sends new payments to every partition, with resends, one malformed record and one tombstone. */
    void send(int count) throws InterruptedException, ExecutionException {
        List<Future<RecordMetadata>> sent = new ArrayList<>();
        for (int i = 1; i <= count; i++) {
            Payment payment =
                    new Payment("pay-" + payments.size(), "account-" + random.nextInt(100), random.nextInt(1, 50_000));
            payments.add(payment);
            sent.add(send(i % PARTITIONS, payment.toBytes()));
            if (i % ONE_RESEND_IN == 0) {
                // Recent, and to any partition, so that two consumers often race for one payment.
                Payment again = payments.get(random.nextInt(Math.max(0, payments.size() - count), payments.size()));
                sent.add(send(random.nextInt(PARTITIONS), again.toBytes()));
                resends++;
            }
        }
        var malformed = send(random.nextInt(PARTITIONS), "not a payment".getBytes(UTF_8));
        var tombstone = send(random.nextInt(PARTITIONS), null);
        for (Future<RecordMetadata> bad : List.of(malformed, tombstone)) {
            RecordMetadata at = bad.get();
            badRecords.add(topic + "-" + at.partition() + "@" + at.offset());
        }
        for (Future<RecordMetadata> acknowledgement : sent) {
            acknowledgement.get();
        }
    }

    List<Payment> payments() {
        return payments;
    }

    int resends() {
        return resends;
    }

    /** Where each is, as a dead letter's header says it. */
    Set<String> badRecords() {
        return badRecords;
    }

    long records() {
        return (long) payments.size() + resends + badRecords.size();
    }

    private Future<RecordMetadata> send(int partition, byte @Nullable [] value) {
        return producer.send(new ProducerRecord<>(topic, partition, null, value));
    }

    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }
}
