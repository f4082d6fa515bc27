package io.github.hashfilter.samples.kafka.consumer;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The poll loop: it posts one batch at a time, and then commits that batch's offsets.
 *
 * <p>It is either fetching, or has a batch in flight. With a batch in flight every partition is paused, so a poll
 * brings no records and only keeps the consumer in its group. Offsets are committed only with no batch in flight, and
 * only for partitions still owned. One thread touches all the fields, and it looks at the batch on every turn.
 */
final class PaymentConsumer implements ConsumerRebalanceListener {
    private static final Logger log = LoggerFactory.getLogger(PaymentConsumer.class);
    private static final Duration TURN = Duration.ofMillis(100);

    private final Consumer<byte[], byte[]> consumer;
    private final Function<List<Payment>, Mono<Void>> post;
    private final DeadLetters deadLetters;
    private final Map<TopicPartition, OffsetAndMetadata> uncommitted = new HashMap<>();
    private Future<?> batch = CompletableFuture.completedFuture(null);

    PaymentConsumer(
            Consumer<byte[], byte[]> consumer, Function<List<Payment>, Mono<Void>> post, DeadLetters deadLetters) {
        this.consumer = consumer;
        this.post = post;
        this.deadLetters = deadLetters;
    }

    /** Runs until it is told to stop, or a batch fails. A batch that has not been committed is delivered again. */
    void run(String topic, BooleanSupplier stopped) throws InterruptedException, ExecutionException {
        consumer.subscribe(List.of(topic), this);
        try {
            while (!stopped.getAsBoolean()) {
                ConsumerRecords<byte[], byte[]> records = consumer.poll(TURN);
                uncommitted.putAll(records.nextOffsets());
                if (!records.isEmpty()) {
                    consumer.pause(consumer.assignment());
                    batch = process(records).toFuture();
                }
                if (awaitBatch()) {
                    commit();
                    consumer.resume(consumer.paused());
                }
            }
        } finally {
            batch.cancel(false);
        }
    }

    /** Completes when every payment is in the ledger, and every other record is in the dead-letter topic. */
    private Mono<Void> process(ConsumerRecords<byte[], byte[]> records) {
        List<Payment> payments = new ArrayList<>();
        List<Mono<Void>> letters = new ArrayList<>();
        for (ConsumerRecord<byte[], byte[]> record : records) {
            try {
                payments.add(Payment.parse(record.value()));
            } catch (IllegalArgumentException e) {
                letters.add(deadLetters.send(record, String.valueOf(e.getMessage())));
            }
        }
        return post.apply(payments).then(Flux.merge(letters).then());
    }

    /** Returns true if the batch has succeeded, false if it needs longer, and throws if it has failed. */
    private boolean awaitBatch() throws InterruptedException, ExecutionException {
        try {
            batch.get(TURN.toMillis(), MILLISECONDS);
            return true;
        } catch (TimeoutException e) {
            return false;
        }
    }

    private void commit() {
        if (uncommitted.isEmpty()) {
            return;
        }
        try {
            consumer.commitSync(Map.copyOf(uncommitted));
            uncommitted.forEach((partition, next) -> log.info("{} is done up to offset {}", partition, next.offset()));
            uncommitted.clear();
        } catch (RebalanceInProgressException | CommitFailedException | RetriableException e) {
            log.info("The offsets wait for the next turn: {}", e.getMessage());
        }
    }

    /** The batch goes on. The next owner reads the same records, waits for their keys, and drops them as repeats. */
    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        partitions.forEach(uncommitted::remove);
    }

    /** They stay paused until a turn finds that the batch has succeeded. */
    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        consumer.pause(partitions);
    }
}
